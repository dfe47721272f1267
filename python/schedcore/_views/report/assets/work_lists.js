// Shows the chosen work list, and prints it or all of them without the rest of the report.

addEventListener("change", ({ target }) => {
  if (target.id !== "work-list") return;
  document.querySelectorAll(".work-list").forEach((list, index) => list.classList.toggle("chosen", index === target.selectedIndex));
});
addEventListener("click", ({ target }) => {
  if (!target.dataset.print) return;
  document.body.dataset.prints = target.dataset.print;
  print();
});
addEventListener("afterprint", () => delete document.body.dataset.prints);
