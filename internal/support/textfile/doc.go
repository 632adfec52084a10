// Package textfile reads and writes users' files: [Decode] turns their bytes
// into text, however they were saved, and [Replace] writes an output file so
// that it is either complete or untouched.
package textfile
