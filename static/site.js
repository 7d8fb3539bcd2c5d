// What every page needs: menus, the Print button, and fields that depend on a choice.

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) if (menu !== except) menu.open = false;
}

document.addEventListener("click", (event) => {
  closeMenus(event.target.closest("button, a") ? null : event.target.closest("details.menu"));
  if (event.target.closest("[data-print]")) print();
});

document.addEventListener("focusin", (event) => {
  // Safari gives a clicked button no focus, but passes it to the nearest focusable ancestor.
  if (event.target.matches("input, select, textarea, summary, button, a")) closeMenus(event.target.closest("details.menu"));
});

document.addEventListener("keydown", (event) => {
  const menu = event.target.closest?.("details.menu[open]");
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (menu && event.key === "Escape") {
    menu.open = false;
    menu.querySelector("summary").focus();
  } else if (menu && step && !event.altKey) {
    const entries = [...menu.querySelectorAll("summary, a, button")].filter((entry) => entry.checkVisibility());
    entries.at((entries.indexOf(event.target) + step) % entries.length).focus();
    event.preventDefault();
  }
});

// A choice that makes other fields meaningless empties them.
document.addEventListener("change", ({ target }) => {
  for (const name of target.dataset.clears?.split(" ") ?? []) Object.assign(target.form.elements[name], { value: "", placeholder: "" });
});
