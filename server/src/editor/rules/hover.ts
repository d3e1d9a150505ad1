import type { Hover, Position } from "vscode-languageserver";
import { parseFuzzy } from "../../formats/rules/fuzzy";
import { linesOf, type Line } from "../../formats/rules/lines";
import { variablesOf } from "../../formats/rules/resolve";
import { keywordOf, type Word } from "../../formats/rules/tokens";
import type { Syntax } from "../../formats/rules/syntax";
import { clausesOf, SETTINGS, SHAPES, type Setting, type Shape, type ShapeKind } from "../../model/rules";
import { counted } from "../../model/sentence";
import { contains, rangeOf } from "../locations";
import { literal, paragraphs } from "../markdown";
import { namedAt, type Named } from "./names";

export function describeShapeKind(kind: ShapeKind): string {
  return paragraphs(`\`${kind} ${SHAPES[kind].parameters.join(" ")}\``, SHAPES[kind].meaning);
}

function describeNumbers({ kind, parameters }: Shape, syntax: Syntax): string {
  if (kind === "points") return parameters.map((value, i) => (i % 2 ? `${value})` : `(${value},`)).join(" ");
  if (kind !== "linear")
    return parameters.map((value, i) => `${SHAPES[kind].parameters[i] ?? "?"} ${value}`).join(", ");
  const inputs = variablesOf(syntax, "input");
  const summands = parameters.map((value, i) => (inputs[i] ? `${value} × ${inputs[i].name.text}` : String(value)));
  return summands.join(" + ").replaceAll("+ -", "- ");
}

function describeNamed({ variable, term }: Named, syntax: Syntax): string {
  const { role, name, range, unit = "", terms } = variable;
  const owner = literal(`${role} ${name.text}${range ? `, from ${range.low} to ${range.high} ${unit}` : ""}`.trim());
  if (!term) return paragraphs(`**${owner}**`, `Terms: ${literal(terms.map((each) => each.name.text).join(", "))}`);
  const uses = syntax.rules.filter(({ condition, conclusion }) =>
    [...clausesOf(condition), conclusion].some(
      (use) => use.variable.text === name.text && use.term.text === term.name.text,
    ),
  );
  return paragraphs(
    `**${literal(term.name.text)}**: a term of ${owner}`,
    term.shape && literal(`${term.shape.kind}: ${describeNumbers(term.shape, syntax)}`),
    `Used by ${counted(uses.length, "rule")}.`,
  );
}

function describeKeyword({ kind, tokens }: Line, word: Word): string | undefined {
  if (kind === "setting") {
    const { meaning, choices } = SETTINGS[keywordOf(tokens[0]) as Setting];
    return paragraphs(meaning, `One of ${choices.map((choice) => `\`${choice}\``).join(", ")}.`);
  }
  if (kind === "default") return "The output's value where no rule fires. Without a default, that is an error.";
  const shape = keywordOf(tokens[1]);
  const isShape = kind === "term" && word !== tokens[0] && Object.hasOwn(SHAPES, shape);
  return isShape ? describeShapeKind(shape as ShapeKind) : undefined;
}

export function ruleHover(file: string, text: string, position: Position): Hover | undefined {
  const hoverOn = ({ at }: Word, value: string): Hover => ({
    contents: { kind: "markdown", value },
    range: rangeOf(at),
  });
  const syntax = parseFuzzy(file, text);
  const named = namedAt(syntax, position);
  if (named) return hoverOn(named.word, describeNamed(named, syntax));
  const line = linesOf(file, text).find(({ number }) => number === position.line + 1);
  const word = line?.tokens.find(({ at }) => contains(rangeOf(at), position));
  const description = line && word && describeKeyword(line, word);
  return description ? hoverOn(word, description) : undefined;
}
