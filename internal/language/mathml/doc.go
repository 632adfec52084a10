// Package mathml typesets the model language in MathML Core, which browsers
// render without scripts or fonts from elsewhere. All text is escaped.
//
// It walks the syntax tree, so a formula keeps the order and the brackets that its
// author chose. Formulas that are computed, and those in messages, are parsed first.
package mathml
