// Package mathml typesets the model language in MathML Core, which browsers
// render without scripts or fonts from elsewhere. All text is escaped.
package mathml
