// Package report writes a model and everything computed from it as one HTML
// page. The page has no scripts and refers to nothing outside itself: formulas are
// MathML and charts are inline SVG. The template escapes all of the user's text.
package report
