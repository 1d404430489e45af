// Finds which band or slip holds an answer, step for step as fishlab/course/diagnosis.py does.
// The bands, slips and words all come from Python.
globalThis.fishlabMarker = ({ slips, words, least, near }) => {
  const same = (a, b) => Math.abs(a - b) <= 1e-9 * Math.abs(b);
  const best = (items, score) => items.reduce((a, b) => (score(b) < score(a) ? b : a));
  const count = (flags) => flags.filter(Boolean).length;
  const pick = (band, places) =>
    Object.fromEntries(Object.entries(band).map(([key, xs]) => [key, places.map((i) => xs[i])]));
  const say = (kind, names) => words[kind].replace("{names}", () => names.join(", "));

  const miss = (given, { centre, reach }) =>
    given.length === centre.length
      ? Math.max(...given.map((x, i) => Math.abs(x - centre[i]) / reach[i]))
      : Infinity;
  const passes = (given, { centre, reach, three }) =>
    given.map((x, i) => Math.abs(x - centre[i]) <= reach[i] || same(x, three[i]));

  function slipMiss(slip, given, { centre, reach }) {
    const most = given.length === 1 || slip.slack === near ? slip.slack : Infinity;
    const misses = centre.map((value, i) => {
      const size = Math.abs(value);
      if (size < slip.low || size > slip.high) return Infinity;
      const slack = Math.min(Math.max(reach[i] / Math.max(size, 1e-100), least), most);
      const slipped = slip.shift + slip.factor * value ** slip.power;
      return Math.abs(given[i] - slipped) / (slack * Math.abs(slipped) + 1e-12);
    });
    return Math.max(...misses);
  }

  const roundsTo = (given) => (band) =>
    passes(given, band).every((ok, i) => ok || band.rounded[i].some((x) => same(given[i], x)));

  function slipOf(given, sound) {
    if (sound.some(roundsTo(given))) return words.rounding;
    const found = sound
      .flatMap((band) => slips.map((slip) => [slipMiss(slip, given, band), slip.feedback]))
      .filter(([distance]) => distance <= 1);
    return found.length ? best(found, ([distance]) => distance)[1] : null;
  }

  function outOfOrder(given, band) {
    const order = [...given.keys()].sort((i, j) => band.centre[i] - band.centre[j]);
    return passes([...given].sort((a, b) => a - b), pick(band, order)).every(Boolean);
  }

  function byItem(given, sound, { mistakes, names }) {
    const band = best(sound, (each) => -count(passes(given, each)));
    const ok = passes(given, band);
    const [right, wrong] = [true, false].map((kind) => [...given.keys()].filter((i) => ok[i] === kind));
    const listed = (i) =>
      mistakes.find(({ centre, reach }) =>
        centre.length === given.length &&
        Math.abs(given[i] - centre[i]) <= Math.min(reach[i], near * Math.abs(centre[i])));
    let causes = wrong.map((i) => [i, listed(i)?.feedback ?? slipOf([given[i]], [pick(band, [i])])]);
    if (count(causes.map(([, cause]) => !cause)) > Math.min(right.length, 1)) causes = [];
    if (!right.length && !causes.length) return null;
    const groups = new Map();
    for (const i of wrong) {
      const cause = new Map(causes).get(i) ?? "";
      groups.set(cause, [...(groups.get(cause) ?? []), names[i]]);
    }
    const lines = [...groups].map(([cause, items]) => `${say("wrong", items)} ${cause}`.trim());
    if (right.length) lines.unshift(say("right", right.map((i) => names[i])));
    return lines.join(" ");
  }

  function diagnose(given, sound, rules) {
    const several = given.length > 1;
    if (several && sound.some((band) => outOfOrder(given, band))) return say("order", rules.names);
    let found = slipOf(given, sound);
    if (several && (!found || found === words.rounding)) found = byItem(given, sound, rules);
    if (found) return found;
    if (sound.some((band) => miss(given, band) <= 2)) return words.close;
    return several ? words.none : words.otherwise;
  }

  return (rules, given) => {
    const sound = rules.sound.filter((band) => band.centre.length === given.length);
    if (sound.some((band) => passes(given, band).every(Boolean))) {
      return { correct: true, feedback: rules.praise };
    }
    const most = sound.some(roundsTo(given)) ? 1e-6 : 1;
    const listed = rules.mistakes.filter((band) => miss(given, band) <= most);
    const feedback = listed.length
      ? best(listed, (band) => miss(given, band)).feedback
      : diagnose(given, sound, rules);
    return { correct: false, feedback };
  };
};
