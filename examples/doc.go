// Package examples embeds the commented model files that `polyjump new` prints.
// Its subdirectories hold Go programs that use the library directly.
package examples
