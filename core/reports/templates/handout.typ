#import "style.typ": *

#set document(title: "Your recovery forecast")
#set page(paper: paper, margin: (x: 17mm, y: 14mm))
#set text(font: fonts, size: 10.5pt, fill: ink, lang: "en", hyphenate: false)
#set par(leading: 0.55em, spacing: 0.8em)
#show: breaking-long-words
#show heading: set text(size: 13pt, fill: blue)
#show heading: set block(above: 0pt, below: 8pt)

#let masthead = {
  grid(
    columns: (1fr, auto),
    align: bottom,
    text(size: 23pt, weight: "bold", fill: blue)[Your recovery forecast],
    text(fill: quiet, content.date),
  )
  block(above: 9pt, content.scale)
  if content.simulated {
    notice[*Simulated data.* This model was not made from real patients. It is for demonstration only.]
  }
}

#let inputs = block(width: 100%, inset: (y: 7pt), stroke: (y: hairline), {
  set par(leading: 0.7em)
  [*About you*]
  for (label, value) in content.inputs {
    h(1.3em, weak: true)
    box[#text(fill: quiet, label + ":") #strong(value)]
    [ ]
  }
})

#let statements = grid(
  columns: (1fr,) * content.statements.len(),
  column-gutter: 8pt,
  inset: 9pt,
  fill: wash,
  ..content.statements.map(each => {
    set par(spacing: 9pt)
    par(strong(each.heading))
    par(text(size: 14.5pt, weight: "bold", fill: blue, each.figure))
    par(text(size: 10pt, each.sentence))
  })
)

#let key(symbol, meaning) = box[#box(width: 18pt, height: 7pt, align(center + horizon, symbol)) #meaning]

#let curve = {
  heading(if content.chances_key != none [The chance of each score] else [#content.likely #if content.has_line [over time]])
  if content.progress != none { block(below: 2pt, content.progress) }
  block(spacing: 2pt, picture(content.curve, content.likely, width: 100%))
  set text(size: 9.5pt)
  let solid = if content.has_line { line(length: 100%, stroke: 2.5pt + blue) } else { circle(radius: 3.5pt, fill: blue) }
  let keys = (key(solid, content.likely),)
  if content.has_line {
    keys.push(key(line(length: 100%, stroke: (paint: blue, thickness: 1.6pt, dash: "dotted")))[The study has no scores here])
  }
  if content.progress != none {
    keys.push(key(rotate(45deg, square(size: 6pt, fill: rgb("#dd8500"), stroke: quiet)))[Your own scores])
  }
  if content.progress != none and content.has_line {
    keys.push(key(line(length: 100%, stroke: (paint: quiet, thickness: 1.3pt, dash: "dashed")))[The forecast before them])
  }
  if content.range != none {
    keys.push(key(rect(width: 100%, height: 9pt, fill: rgb("#d7e6f4")), content.range))
  }
  if content.chances_key == none { keys.join(h(1.2em, weak: true) + [ ]) } else { content.chances_key }
}

#let chance = {
  heading(content.goal.heading)
  grid(
    columns: (3fr, 2fr),
    column-gutter: 10pt,
    align: horizon,
    move(dx: -7pt, picture(content.icons, content.goal.figure, width: 100%)),
    {
      set par(spacing: 9pt)
      par(text(size: 17pt, weight: "bold", fill: blue, content.goal.figure))
      par(content.goal.sentence.slice(content.goal.figure.len()).trim())
      par(text(size: 9.5pt, fill: quiet, content.icons_key))
    },
  )
}

#let cautions = notice({
  set text(size: 9.5pt)
  [*Take extra care with this forecast*]
  list(..content.cautions)
})

#let footing = block(width: 100%, inset: (top: 8pt), stroke: (top: hairline), {
  [*This page supports a conversation with your doctor.* It cannot say what will happen to you, and the model has not been clinically validated.]
  parbreak()
  text(size: 8.5pt, fill: quiet)[*Where this comes from.* #content.origin]
})

#let parts = (masthead, inputs, ..if content.cautions != () { (cautions,) }, statements, curve, chance, footing)

// The type is as large as one page allows, however many inputs and cautions there are.
#layout(page => {
  let gap = 13pt
  let height(zoom) = measure(block(width: page.width / zoom, stack(spacing: gap, ..parts))).height
  let zoom = 1.14
  while zoom > 0.2 and height(zoom) * zoom > page.height { zoom -= 0.02 }
  let spare = (page.height / zoom - height(zoom)) / (parts.len() - 1)
  let sheet = block(width: page.width / zoom, stack(spacing: gap + calc.min(spare * 0.95, 14pt), ..parts))
  place(top + left, scale(zoom * 100%, origin: top + left, box(height: page.height / zoom, sheet)))
})
