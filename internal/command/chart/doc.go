// Package chart draws plain data as SVG, PNG or PDF. A [Figure] is a page of
// charts: [Lines], [Spectrum], [Sparsity], [Fan] and [Fit].
//
// Numbers that are NaN or infinite are missing, and leave a gap. Text is drawn
// as it is given, never read as markup. Series differ in dashes and markers as
// well as in colour, and legends stand outside the data.
//
// The drawing goes to the canvases of gonum/plot. Its root package is left out
// on purpose: it parses twelve fonts when the program starts, whether or not
// anything is drawn.
package chart
