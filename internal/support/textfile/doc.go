// Package textfile reads and writes users' files: [Decode] turns their bytes
// into text, however they were saved, and [Replace] writes an output file, which
// it touches only once the new content is complete.
package textfile
