for (const table of document.querySelectorAll("table.overview")) {
  const headings = [...table.tHead.rows[0].cells];
  const texts = new Intl.Collator("en", { numeric: true });
  headings.forEach((heading, column) => heading.querySelector("button")?.addEventListener("click", () => {
    const isText = column === 0;
    const before = heading.getAttribute("aria-sort");
    const rises = before ? before === "descending" : isText;
    headings.forEach(each => each.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", rises ? "ascending" : "descending");

    // Rows without a number come last either way.
    const compare = (first, second) => {
      if (isText) return texts.compare(first.textContent, second.textContent) * (rises ? 1 : -1);
      if (!first.dataset.key || !second.dataset.key) return !first.dataset.key - !second.dataset.key;
      return (first.dataset.key - second.dataset.key) * (rises ? 1 : -1);
    };
    const body = table.tBodies[0];
    body.append(...[...body.rows].sort((first, second) => compare(first.cells[column], second.cells[column])));
  }));
}
