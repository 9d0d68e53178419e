// Draws one step of a control task from what its policy sees. A scene is 4 units wide and 2 high, around 0, with y up.

const sceneWidth = 4;
const ink = "#57606a";
const thinLine = 0.012;
const thickLine = 0.07;

function stroke(pen, points, colour, width) {
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
  pen.stroke();
}

function disc(pen, [x, y], radius, colour) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: colour, strokeStyle: ink, lineWidth: thinLine });
  pen.fill();
  pen.stroke();
}

// The angle is 0 upright, and grows clockwise. Returns the rod's far end.
function rod(pen, from, angle, length, colour) {
  const to = [from[0] + length * Math.sin(angle), from[1] + length * Math.cos(angle)];
  stroke(pen, [from, to], ink, thickLine + 2 * thinLine);
  stroke(pen, [from, to], colour, thickLine);
  disc(pen, from, thickLine / 3, ink);
  return to;
}

function cart(pen, metres, poles, colour) {
  const unitsPerMetre = 0.75;
  const trackEnd = 2.4 * unitsPerMetre;
  const [ground, halfWidth, height] = [-0.6, 0.2, 0.16];
  const x = metres * unitsPerMetre;
  stroke(pen, [[-trackEnd, ground], [trackEnd, ground]], ink, thinLine);
  pen.fillStyle = ink;
  pen.fillRect(x - halfWidth, ground, 2 * halfWidth, height);
  poles.forEach(({ angle, length, offset }) => rod(pen, [x + offset, ground + height], angle, length, colour));
}

// The task divides what it shows by these.
function doublePole(pen, x, long, short, colour) {
  const [metres, radians] = [4.8, 0.52];
  const poles = [{ angle: long * radians, length: 1.2, offset: -0.1 }, { angle: short * radians, length: 0.25, offset: 0.1 }];
  cart(pen, x * metres, poles, colour);
}

function mountainCar(pen, { sees: [x], colour }) {
  const [left, right, goal, points, radius] = [-1.2, 0.6, 0.5, 60, 0.09];
  const onHill = at => [2 * (at - (left + right) / 2), 0.6 * Math.sin(3 * at) - 0.1];
  const above = ([across, up], height) => [across, up + height];
  const hill = Array.from({ length: points + 1 }, (_, at) => onHill(left + (right - left) * at / points));
  stroke(pen, hill, ink, thinLine);
  stroke(pen, [onHill(goal), above(onHill(goal), 0.3)], ink, 2 * thinLine);
  disc(pen, above(onHill(x), radius), radius, colour);
}

function acrobot(pen, { sees: [cos1, sin1, cos2, sin2], colour }) {
  const length = 0.45;
  const first = Math.PI - Math.atan2(sin1, cos1);
  stroke(pen, [[-1, length], [1, length]], ink, thinLine);
  const elbow = rod(pen, [0, 0], first, length, colour);
  rod(pen, elbow, first - Math.atan2(sin2, cos2), length, colour);
}

// A user's own environment: each observation as a gauge, over the range that it has in this episode.
function gauges(pen, { sees, colour, names, moments }) {
  const [mostGauges, left, right, fontPixels] = [10, -0.7, 1.7, 32];
  const shown = sees.slice(0, mostGauges);
  shown.forEach((value, at) => {
    const all = moments.map(moment => moment.sees[at]);
    const [least, most] = [Math.min(...all), Math.max(...all)];
    const y = 1 - 2 * (at + 1) / (shown.length + 1);
    stroke(pen, [[left, y], [right, y]], ink, thinLine);
    disc(pen, [left + (right - left) * (value - least) / (most - least || 1), y], thickLine, colour);

    const label = pen.getTransform().transformPoint({ x: left - 2 * thickLine, y });
    pen.save();
    pen.resetTransform();
    Object.assign(pen, { fillStyle: ink, font: `${fontPixels}px system-ui`, textAlign: "right", textBaseline: "middle" });
    pen.fillText(`${names[at]} = ${Number(value.toPrecision(3))}`, label.x, label.y);
    pen.restore();
  });
}

const scenes = new Map(Object.entries({
  "cartpole": (pen, { sees: [x, , angle], colour }) => cart(pen, x, [{ angle, length: 1.1, offset: 0 }], colour),
  "double-pole": (pen, { sees: [x, , long, , short], colour }) => doublePole(pen, x, long, short, colour),
  "double-pole-blind": (pen, { sees: [x, long, short], colour }) => doublePole(pen, x, long, short, colour),
  "pendulum": (pen, { sees: [cos, sin], colour }) => rod(pen, [0, 0], -Math.atan2(sin, cos), 0.85, colour),
  "mountain-car": mountainCar,
  "mountain-car-continuous": mountainCar,
  acrobot,
}));

function drawScene(canvas, task, moment) {
  const pen = canvas.getContext("2d");
  const pixelsPerUnit = canvas.width / sceneWidth;
  pen.reset();
  pen.setTransform(pixelsPerUnit, 0, 0, -pixelsPerUnit, canvas.width / 2, canvas.height / 2);
  (scenes.get(task) ?? gauges)(pen, moment);
}
