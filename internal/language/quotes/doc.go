// Package quotes reads a table of dated quotes as people save it.
//
// The names of the wanted columns lead the way: the delimiter and the header row
// are those that show the most of them. Whatever else varies between files, such
// as the order of day and month or the decimal mark, is decided for the file as a
// whole: each cell is read in every way it can be, and the ways that all cells
// allow remain. If these disagree on a value, nothing is guessed, and the [Error]
// names the flag that settles it.
//
// Rows and columns that are left out are listed in the [Table].
package quotes
