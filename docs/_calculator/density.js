// The picture of a law, with its rejection region and the statistic.

const WIDTH = 440, HEIGHT = 220, TOP = 26, AXIS = HEIGHT - 26, MARGIN = 20, BINS = 200;

const shape = (tag, ...content) => filled(document.createElementNS("http://www.w3.org/2000/svg", tag), ...content);

function ticks(low, high) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = [1, 2, 5, 10].map((factor) => factor * unit).find((size) => (high - low) / size <= 6);
  const first = Math.ceil(low / step), count = Math.floor(high / step) - first + 1;
  return Array.from({ length: count }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

// A heavy tail, or a statistic far outside the law, would squeeze it to a line. Such a statistic is only pointed at.
function rangeOf(law, x, critical) {
  const [least, lower, upper, most] = [0.003, 0.25, 0.75, 0.997].map(law.quantile), reach = 5 * (upper - lower);
  const ends = [Math.max(least, lower - reach), Math.min(most, upper + reach), ...critical];
  const span = Math.max(...ends) - Math.min(...ends);
  if (x > ends[0] - span && x < ends[1] + span) ends.push(x);
  return [Math.min(...ends) - 0.08 * span, Math.max(...ends) + 0.08 * span];
}

function densityPicture(law, { entry, x, level }) {
  const critical = law.criticalValues(level), [low, high] = rangeOf(law, x, critical), bin = (high - low) / BINS;
  const density = (at) => Math.max(law.cdf(at + bin) - law.cdf(at - bin), 0);
  const grid = Array.from({ length: BINS + 1 }, (_, i) => low + i * bin), peak = Math.max(...grid.map(density));
  const across = (at) => MARGIN + (at - low) / (high - low) * (WIDTH - 2 * MARGIN);
  const curve = (from, to) => [from, ...grid.filter((at) => at > from && at < to), to]
    .map((at) => `${across(at)},${AXIS - density(at) / peak * (AXIS - TOP)}`).join(" ");
  // The band shows the region also where the density is too thin to see.
  const region = (from, to) => [
    shape("rect", { class: "band", x: across(from), y: TOP, width: across(to) - across(from), height: AXIS - TOP }),
    shape("polygon", { class: "rejection", points: `${across(from)},${AXIS} ${curve(from, to)} ${across(to)},${AXIS}` }),
  ];

  const parts = [
    ...(entry.tail === "right" ? [] : region(low, critical[0])),
    ...(entry.tail === "left" ? [] : region(critical.at(-1), high)),
    shape("polyline", { class: "curve", points: curve(low, high) }),
    shape("path", { class: "axis", d: `M${MARGIN},${AXIS} H${WIDTH - MARGIN}` }),
    ...ticks(low, high).flatMap((at) => [
      shape("path", { class: "axis", d: `M${across(at)},${AXIS} v5` }),
      shape("text", { x: across(at), y: AXIS + 20, "text-anchor": "middle" }, at),
    ]),
  ];
  if (x !== undefined) {
    const place = across(Math.min(Math.max(x, low), high)), anchor = place < WIDTH / 2 ? "start" : "end";
    if (x >= low && x <= high) parts.push(shape("path", { class: "observed", d: `M${place},${AXIS} V${TOP - 6}` }));
    const label = x < low ? `← ${x}` : x > high ? `${x} →` : x;
    parts.push(shape("text", { x: place, y: TOP - 11, "text-anchor": anchor }, label));
  }
  const description = `The density under the null${atBound(law)}. The shaded region rejects at ${100 * level}%.`;
  const picture = shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": description }, ...parts);
  return element("div", {}, picture, element("small", { "aria-hidden": true }, description));
}
