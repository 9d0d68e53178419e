/* The paper's two-expert network on bit-switch, written for that one shape and one trial: gradient rule,
   soft selection, samples made as it goes. Prints samples a second, and the loss over the last tenth. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { BITS = 8, EXPERTS = 2, HIDDEN = 10, EACH = HIDDEN / EXPERTS };

static uint32_t state = 2463534242u;

static uint32_t next(void) {
  state ^= state << 13;
  state ^= state >> 17;
  state ^= state << 5;
  return state;
}

static void draw(float *weights, int count) {
  for (int i = 0; i < count; i++) weights[i] = (next() / 4294967296.0f - 0.5f) * 0.035f;
}

int main(int argc, char **argv) {
  long steps = argc > 1 ? atol(argv[1]) : 10000000;
  const float rate = 0.01f;
  float gate_w[EXPERTS][BITS], hidden_w[HIDDEN][BITS], out_w[HIDDEN][BITS];
  float gate_b[EXPERTS] = {0}, hidden_b[HIDDEN] = {0}, out_b[BITS] = {0};
  draw(&gate_w[0][0], EXPERTS * BITS);
  draw(&hidden_w[0][0], HIDDEN * BITS);
  draw(&out_w[0][0], HIDDEN * BITS);
  double loss = 0;
  clock_t start = clock();
  for (long step = 0; step < steps; step++) {
    uint32_t bits = next() >> 8, flipped = bits & 1 ? ~bits : bits;
    float x[BITS], error[BITS], excitation[EXPERTS], share[EXPERTS], share_blame[EXPERTS] = {0}, phi[HIDDEN], z[HIDDEN];
    for (int i = 0; i < BITS; i++) x[i] = bits >> i & 1;
    for (int e = 0; e < EXPERTS; e++) {
      excitation[e] = gate_b[e];
      for (int i = 0; i < BITS; i++) excitation[e] += gate_w[e][i] * x[i];
    }
    share[0] = 1 / (1 + expf(5 * (excitation[1] - excitation[0])));
    share[1] = 1 - share[0];
    for (int h = 0; h < HIDDEN; h++) {
      float sum = hidden_b[h];
      for (int i = 0; i < BITS; i++) sum += hidden_w[h][i] * x[i];
      phi[h] = sum;
    }
    for (int h = 0; h < HIDDEN; h++) phi[h] = 1 / (1 + expf(-10 * phi[h]));
    for (int h = 0; h < HIDDEN; h++) z[h] = phi[h] * share[h / EACH];
    for (int o = 0; o < BITS; o++) error[o] = out_b[o] - (flipped >> o & 1);
    for (int h = 0; h < HIDDEN; h++)
      for (int o = 0; o < BITS; o++) error[o] += out_w[h][o] * z[h];
    float squares = 0;
    for (int o = 0; o < BITS; o++) squares += error[o] * error[o];
    if (step >= steps - steps / 10) loss += squares;

    for (int h = 0; h < HIDDEN; h++) {
      float blame = 0;
      for (int o = 0; o < BITS; o++) blame += 2 * error[o] * out_w[h][o];
      for (int o = 0; o < BITS; o++) out_w[h][o] -= rate * 2 * error[o] * z[h];
      share_blame[h / EACH] += blame * phi[h];
      float change = rate * blame * share[h / EACH] * 10 * phi[h] * (1 - phi[h]);
      for (int i = 0; i < BITS; i++) hidden_w[h][i] -= change * x[i];
      hidden_b[h] -= change;
    }
    for (int o = 0; o < BITS; o++) out_b[o] -= rate * 2 * error[o];
    float expected = share_blame[0] * share[0] + share_blame[1] * share[1];
    for (int e = 0; e < EXPERTS; e++) {
      float change = rate * 5 * share[e] * (share_blame[e] - expected);
      for (int i = 0; i < BITS; i++) gate_w[e][i] -= change * x[i];
      gate_b[e] -= change;
    }
  }
  printf("%f %f\n", steps / ((double)(clock() - start) / CLOCKS_PER_SEC), loss / (steps / 10));
  return 0;
}
