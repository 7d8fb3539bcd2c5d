// In the admin's tables of rows a column's heading labels nothing for a screen reader, so each field gets it.

for (const table of document.querySelectorAll(".tabular table")) {
  for (const cell of table.querySelectorAll("tbody td")) {
    const heading = table.tHead.rows[0].cells[cell.cellIndex]?.textContent.trim();
    for (const field of cell.querySelectorAll("input:not([type=hidden]), select, textarea")) field.ariaLabel = heading;
  }
}
