// Package transform values expectations by inverting the transform of a law, which
// a [Source] derives from the generator.
package transform
