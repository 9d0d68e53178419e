// One episode at a time of three control tasks, played by a layer of tanh neurons, as one would write it by hand.
// Compile with -DCARTPOLE, -DACROBOT or -DPENDULUM, and with -DHIDDEN=N.
// Usage: control EPISODES WEIGHT...   For each neuron in turn, its bias and then its weights, on raw observations.
// Prints the steps a second and the mean return.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define PI 3.14159265f

static uint64_t seed = 88172645463325252u;
static float state[4];

static float uniform(float reach) {
  seed ^= seed << 13;
  seed ^= seed >> 7;
  seed ^= seed << 17;
  return reach * ((seed >> 40) / 8388608.0f - 1);
}

static inline float clamp(float value, float bound) { return fminf(bound, fmaxf(-bound, value)); }

static inline float wrap(float angle) { return angle - 2 * PI * rintf(angle / (2 * PI)); }

#if defined CARTPOLE
enum { INPUTS = 4, OUTPUTS = 1, STEPS = 500 };

static void start(void) {
  for (int at = 0; at < 4; at++) state[at] = uniform(0.05f);
}

static void observe(float *seen) { memcpy(seen, state, sizeof state); }

static int step(const float *seen, const float *out, float *total) {
  float sine = sinf(seen[2]), cosine = cosf(seen[2]);
  float thrust = ((out[0] > 0 ? 10 : -10) + 0.05f * state[3] * state[3] * sine) / 1.1f;
  float spin_up = (9.8f * sine - thrust * cosine) / (0.5f * (4.0f / 3 - 0.1f * cosine * cosine / 1.1f));
  state[0] += 0.02f * state[1];
  state[1] += 0.02f * (thrust - 0.05f * spin_up * cosine / 1.1f);
  state[2] += 0.02f * state[3];
  state[3] += 0.02f * spin_up;
  *total += 1;
  return fabsf(state[0]) > 2.4f || fabsf(state[2]) > 12 * PI / 180;
}
#elif defined PENDULUM
enum { INPUTS = 3, OUTPUTS = 1, STEPS = 200 };

static void start(void) {
  state[0] = uniform(PI);
  state[1] = uniform(1);
}

static void observe(float *seen) {
  seen[0] = cosf(state[0]);
  seen[1] = sinf(state[0]);
  seen[2] = state[1];
}

static int step(const float *seen, const float *out, float *total) {
  float torque = 2 * clamp(out[0], 1), angle = wrap(state[0]);
  *total -= angle * angle + 0.1f * state[1] * state[1] + 0.001f * torque * torque;
  state[1] = clamp(state[1] + 0.05f * (15 * seen[1] + 3 * torque), 8);
  state[0] = angle + 0.05f * state[1];
  return 0;
}
#else
enum { INPUTS = 6, OUTPUTS = 3, STEPS = 500 };

static void start(void) {
  for (int at = 0; at < 4; at++) state[at] = uniform(0.1f);
}

static void observe(float *seen) {
  for (int link = 0; link < 2; link++) {
    seen[2 * link] = cosf(state[link]);
    seen[2 * link + 1] = sinf(state[link]);
    seen[4 + link] = state[2 + link];
  }
}

static inline void slopes(const float *s, float torque, float *slope) {
  float sin2 = sinf(s[1]), cos2 = cosf(s[1]);
  float d1 = 3.5f + cos2, d2 = 1.25f + 0.5f * cos2, p2 = 4.9f * sinf(s[0] + s[1]);
  float p1 = -(0.5f * s[3] * s[3] + s[2] * s[3]) * sin2 + 14.7f * sinf(s[0]) + p2;
  slope[0] = s[2];
  slope[1] = s[3];
  slope[3] = (torque + p1 * d2 / d1 - 0.5f * s[2] * s[2] * sin2 - p2) / (1.25f - d2 * d2 / d1);
  slope[2] = -(d2 * slope[3] + p1) / d1;
}

static int step(const float *seen, const float *out, float *total) {
  static const float ahead[4] = {0, 0.1f, 0.1f, 0.2f}, share[4] = {1, 2, 2, 1};
  int choice = out[1] > out[0];
  if (out[2] > out[choice]) choice = 2;

  float slope[4] = {0}, sum[4] = {0}, probe[4];
  for (int stage = 0; stage < 4; stage++) {
    for (int at = 0; at < 4; at++) probe[at] = state[at] + ahead[stage] * slope[at];
    slopes(probe, choice - 1, slope);
    for (int at = 0; at < 4; at++) sum[at] += share[stage] * slope[at];
  }
  for (int at = 0; at < 4; at++) state[at] += 0.2f / 6 * sum[at];

  state[0] = wrap(state[0]);
  state[1] = wrap(state[1]);
  state[2] = clamp(state[2], 4 * PI);
  state[3] = clamp(state[3], 9 * PI);
  int is_up = -cosf(state[0]) - cosf(state[0] + state[1]) > 1;
  *total -= !is_up;
  return is_up;
}
#endif

static float first[HIDDEN][1 + INPUTS], second[OUTPUTS][1 + HIDDEN];

static void act(const float *seen, float *out) {
  float hidden[HIDDEN];
  for (int neuron = 0; neuron < HIDDEN; neuron++) {
    float sum = first[neuron][0];
    for (int at = 0; at < INPUTS; at++) sum += first[neuron][1 + at] * seen[at];
    hidden[neuron] = tanhf(sum);
  }
  for (int neuron = 0; neuron < OUTPUTS; neuron++) {
    out[neuron] = second[neuron][0];
    for (int at = 0; at < HIDDEN; at++) out[neuron] += second[neuron][1 + at] * hidden[at];
  }
}

int main(int count, char **arguments) {
  if (count != 2 + (int)((sizeof first + sizeof second) / sizeof(float))) return 2;

  int episodes = atoi(*++arguments);
  for (int neuron = 0; neuron < HIDDEN; neuron++)
    for (int at = 0; at <= INPUTS; at++) first[neuron][at] = atof(*++arguments);
  for (int neuron = 0; neuron < OUTPUTS; neuron++)
    for (int at = 0; at <= HIDDEN; at++) second[neuron][at] = atof(*++arguments);

  double steps = 0, returns = 0;
  clock_t began = clock();
  for (int episode = 0; episode < episodes; episode++) {
    float seen[INPUTS], out[OUTPUTS], total = 0;
    start();
    for (int taken = 0, ended = 0; taken < STEPS && !ended; taken++, steps++) {
      observe(seen);
      act(seen, out);
      ended = step(seen, out, &total);
    }
    returns += total;
  }
  printf("%f %f\n", steps * CLOCKS_PER_SEC / (clock() - began), returns / episodes);
}
