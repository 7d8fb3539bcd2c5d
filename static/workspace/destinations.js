// Where the import dialog's columns can go: into inputs' readings, a table's rows, or the test points.
// A "use" is one chosen column: {column, values, choice, item, unitKey}.

import { newInput } from "./actions.js";
import { freeName } from "./draft.js";

function inputChoices(budget, verb) {
  return (budget.inputs ?? []).map((input) => [input._id, `${verb} ${input.symbol ?? "the unnamed input"}`]);
}

function namesake(budget, column) {
  return (budget.inputs ?? []).find((input) => input.symbol === column.name)?._id;
}

function inputFor(budget, choice) {
  return { item: (budget.inputs ?? []).find((input) => input._id === Number(choice)), unitKey: "unit" };
}

function addInput(budget, column) {
  const wanted = column.name.replace(/[^\p{L}0-9]+/gu, "_").replace(/^[_0-9]+|_$/g, "").slice(0, 40) || "x";
  const input = newInput(freeName(budget, wanted));
  (budget.inputs ??= []).push(input);
  return input;
}

function freeLabel(budget) {
  const labels = new Set((budget.inputs ?? []).map((input) => input.series));
  let label = "run";
  for (let n = 2; labels.has(label); n++) label = `run ${n}`;
  return label;
}

// Of several columns none is chosen by guess, only by name: the first is often a row number.
const readings = (budget, input) => ({
  title: `Readings of ${input.symbol ?? "this input"}`,
  stored: input.readings ? [input.readings] : [],
  choices: [...inputChoices(budget, "Readings of"), ["new", "A new input"]],
  guess: (column, index, count) => (count === 1 ? input._id : namesake(budget, column)),
  target: (choice) => inputFor(budget, choice),
  mayBeSeries: true,
  note: ({ item }) => item?.value != null && `The mean replaces the value ${item.value} of ${item.symbol ?? "the input"}.`,
  apply(uses, isSeries) {
    const label = freeLabel(budget);
    for (const use of uses) {
      const item = (use.item ??= addInput(budget, use.column));
      Object.assign(item, { readings: use.values, _auto: false });
      delete item.value;
      if (isSeries) item.series = label;
      else if (uses.length > 1) delete item.series;
    }
  },
});

const table = (budget, item) => ({
  title: `Rows of ${item.symbol ?? "this table"}`,
  stored: item.x ? [item.x, item.y ?? []] : [],
  choices: [["x", "x, what is looked up"], ["y", "y, what it gives"]],
  guess: (column, index, count) => (count === 2 ? "xy"[index] : null),
  target: (choice) => ({ item, unitKey: `${choice}_unit` }),
  required: ["x", "y"],
  apply: (uses) => uses.forEach(({ choice, values }) => (item[choice] = values)),
});

const points = (budget) => ({
  title: "Test points",
  headings: Object.keys(budget.points ?? {}),
  stored: Object.values(budget.points ?? {}),
  choices: inputChoices(budget, "Values of"),
  guess: (column) => namesake(budget, column) ?? (budget.inputs?.length === 1 ? budget.inputs[0]._id : null),
  target: (choice) => inputFor(budget, choice),
  apply(uses) {
    budget.points = Object.fromEntries(uses.map(({ item, values }) => [item.symbol ?? "", values]));
    // The budget needs a value of its own too, for its worksheet.
    for (const { item, values } of uses) if (item.value == null && !item.readings) Object.assign(item, { value: String(values[0]), _auto: false });
  },
});

export const DESTINATIONS = { inputs: readings, tables: table, budget: points };
