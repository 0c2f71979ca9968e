// Draws each figure from the specification inside it.

if (byId("timeline")) await new Timeline().start();
for (const figure of document.querySelectorAll("body > figure")) {
  await embed(figure, dataOf(figure));
  await new Promise((resume) => setTimeout(resume));  // lets the page answer while the rest is drawn
}
document.body.removeAttribute("aria-busy");
