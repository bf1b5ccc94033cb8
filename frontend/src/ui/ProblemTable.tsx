import { t } from "../i18n/index.ts";
import type { Problem } from "../shared/api.ts";
import { problemText } from "../shared/wording.ts";
import { Headings } from "./VirtualTable.tsx";
import "./problems.css";

export function ProblemTable({ problems }: { problems: Problem[] }) {
  const places = (["sheet", "row", "column"] as const).filter((part) =>
    problems.some((p) => p[part]),
  );
  return (
    <div class="scroll problems">
      <table class="grid" aria-label={t("upload.problems")}>
        <Headings
          names={([...places, "cause", "suggestion"] as const).map((part) => t(`upload.${part}`))}
        />
        <tbody>
          {problems.map((problem, i) => {
            const { cause, suggestion } = problemText(problem);
            const placed = places.some((part) => problem[part]);
            const about = problem.place === "file" ? "upload.file" : "upload.about";
            return (
              <tr key={i}>
                {places.map((part) => (
                  <td key={part}>{problem[part]}</td>
                ))}
                <td class="prose">
                  {placed ? cause : t(about, { subject: problem.place, cause })}
                </td>
                <td class="prose muted">{suggestion}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
