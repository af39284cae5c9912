// Show the report that the address asks for. A plain link could carry no token and no staff list.

import { fetchReport } from "./parts/downloads.js";

try {
  const file = await fetchReport(Object.fromEntries(new URLSearchParams(location.search)));
  const report = new DOMParser().parseFromString(await file.text(), "text/html");
  document.documentElement.replaceWith(report.documentElement);
} catch (error) {
  document.querySelector("p").textContent = `There is no report. ${error.message}`;
}
