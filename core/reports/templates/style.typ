// What both papers share. Content arrives as JSON strings, which are shown and never evaluated.

#let content = json(bytes(sys.inputs.content))
#let paper = (a4: "a4", letter: "us-letter").at(sys.inputs.paper)

#let ink = rgb("#1d232b")
#let quiet = rgb("#4d5561")
#let blue = rgb("#1a5a9c")
#let wash = rgb("#f0f4f9")
#let hairline = 0.5pt + rgb("#b9c0ca")
// The last is built into Typst, so a machine with no fonts still gets its paper.
#let fonts = ("Helvetica", "Arial", "Liberation Sans", "DejaVu Sans", "Libertinus Serif")

// A column's name may be one very long word, which would otherwise run off the page.
#let breaking-long-words(body) = {
  show regex("\\S{32,}"): word => word.text.clusters().map(box).join()
  body
}

#let picture(svg, alt, ..size) = image(bytes(svg), format: "svg", alt: alt, ..size)

#let notice(body) = block(width: 100%, inset: 7pt, radius: 3pt, stroke: 1.1pt + ink, body)
