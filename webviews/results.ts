// One script draws both the editor's results panel and the HTML report, which carries its data with it.
import type { Report, ShownAnalysis } from "../server/src/model/report";
import { drawDocument } from "./page/document";
import pageSheet from "./page/page.css" with { type: "text" };
import { Panel } from "./page/panel";
import reportSheet from "./page/report-theme.css" with { type: "text" };
import { applyTheme } from "./shared/theme";

const data = document.getElementById("report")?.textContent;
const main = document.querySelector("main");

if (data && main) {
  applyTheme(pageSheet, reportSheet);
  drawDocument(main, JSON.parse(data) as Report<ShownAnalysis>);
} else {
  applyTheme(pageSheet);
  new Panel().start();
}
