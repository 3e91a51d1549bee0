// Search and sorting for each table of rules. Only the rows on show are in the document; all are in its JSON,
// as [markup, productivity]. Their words were escaped when the page was written, and a query is never made markup.
document.querySelectorAll(".wwm-rules:not([data-ready])").forEach((box) => {
  box.dataset.ready = "";
  const [input, status, body, more, data] = ["input", "output", "tbody", ".more", "script"].map((selector) =>
    box.querySelector(selector),
  );
  const sorters = box.querySelectorAll("th button");
  const STEP = 50;
  const ENTITIES = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&quot;": '"', "&#x27;": "'" };

  const fold = (text) =>
    text.normalize().toLowerCase().replaceAll("ς", "σ").replaceAll("i\u0307", "i").replaceAll("→", "->");
  const textOf = (markup) =>
    markup
      .replace(/<td class=uses>.*?<td class=examples>/, " ")
      .replace(/<[^>]*>/g, "")
      .replace(/&[^;]*;/g, (entity) => ENTITIES[entity]);

  const all = JSON.parse(data.textContent).map(([markup, productivity]) => ({ markup, productivity }));
  const first = body.rows.length;
  let ordered = all;
  let found = all;

  function show(count) {
    const added = found.slice(body.rows.length, count);
    body.insertAdjacentHTML("beforeend", added.map((row) => row.markup).join(""));
    const [shown, total] = [body.rows.length, found.length].map((number) => number.toLocaleString("en"));
    const kind = `${found === ordered ? "" : "matching "}rule${found.length === 1 ? "" : "s"}`;
    status.textContent = found.length ? `${shown} of ${total} ${kind}` : `No ${kind}`;
    more.hidden = body.rows.length === found.length;
  }

  function search() {
    const terms = fold(input.value).split(/\s+/).filter(Boolean);
    const matches = (row) => terms.every((term) => (row.text ??= fold(textOf(row.markup))).includes(term));
    found = terms.length ? ordered.filter(matches) : ordered;
    body.replaceChildren();
    show(first);
  }

  for (const button of sorters) {
    button.disabled = false;
    button.addEventListener("click", () => {
      ordered = button.value === "uses" ? all : [...all].sort((a, b) => b.productivity - a.productivity);
      for (const other of sorters) other.parentNode.ariaSort = other === button ? "descending" : null;
      search();
    });
  }
  input.hidden = false;
  input.addEventListener("input", search);
  more.addEventListener("click", () => show(body.rows.length + STEP));
  show(first);
});
