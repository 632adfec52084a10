// Package powers applies the generator, and takes expectations, where an exponent is a
// whole-number parameter, as in x^n.
//
// Each operation is a macro with two expansions. Where n has a value it is the usual one for
// that power. Where n stays a symbol it is one formula for all n, if there is one, and
// otherwise the expansion at n's own value, which the oracle then records as assumed.
//
// [Apply] and [Defer] work on polynomials in such powers, [Eigenvalue] gives the diagonal of
// the generator's matrix, and [Expect] the moments of the monomials that are eigenfunctions.
package powers
