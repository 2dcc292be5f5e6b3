#import "style.typ": *

#set document(title: content.title)
#set page(
  paper: paper,
  margin: (x: 20mm, top: 20mm, bottom: 22mm),
  // A page that is copied alone still carries the warnings.
  footer: context text(size: 8pt, fill: quiet, grid(
    columns: (1fr, auto),
    (content.title, ..content.warnings.map(strong)).join(" · "),
    counter(page).display("1 of 1", both: true),
  )),
)
#set text(font: fonts, size: 10pt, fill: ink, lang: "en")
#set par(leading: 0.62em, spacing: 1em)
#set list(spacing: 0.8em)
#show: breaking-long-words
#show heading: set text(fill: blue)
#show heading.where(level: 1): set block(above: 1.7em, below: 0.9em)
#show heading.where(level: 2): set block(above: 1.5em, below: 0.8em)
#show math.equation: set text(size: 11pt)

#let caption(name, words) = {
  counter(name).step()
  text(size: 9pt)[*#name #context counter(name).display().* #words]
}

#let show-table(part) = block(above: 1.4em, below: 1.6em, breakable: part.rows.len() > 14, {
  block(sticky: true, below: 6pt, caption("Table", part.caption))
  set text(size: 8.5pt)
  let n = part.header.len()
  table(
    columns: range(n).map(i => if i + 1 == part.text_columns { 1fr } else { auto }),
    align: (x, _) => if x < part.text_columns { left } else { right },
    inset: (x: 5pt, y: 4pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.8pt + ink } else { hairline }),
    fill: (_, y) => if y == 0 { wash },
    table.header(..part.header.map(strong)),
    ..part.rows.flatten(),
  )
})

// All charts are shrunk alike, so that their type matches, and further only to fit the page.
#let show-figure(part) = block(above: 1.2em, below: 1.6em, breakable: false, {
  layout(room => {
    let natural = measure(picture(part.svg, part.caption))
    let zoom = calc.min(0.72, room.width / natural.width, 19cm / natural.height)
    picture(part.svg, part.caption, width: zoom * natural.width)
  })
  block(above: 4pt, caption("Figure", part.caption))
})

#text(size: 21pt, weight: "bold", fill: blue, content.title)
#block(above: 10pt, below: 14pt, text(fill: quiet, content.subtitle))

#for part in content.blocks {
  if part.kind == "heading" { heading(part.text) }
  if part.kind == "subheading" { heading(level: 2, part.text) }
  if part.kind == "paragraph" { par(part.text) }
  if part.kind == "bullet" { list.item(part.text) }
  if part.kind == "notice" { notice(strong(part.text)) }
  if part.kind == "table" { show-table(part) }
  if part.kind == "figure" { show-figure(part) }
  // A family's own markup, which holds none of the user's text.
  if part.kind == "equations" { block(breakable: false, eval(part.text, mode: "markup")) }
}
