// Package fitting joins a compiled model file to a table of quotes: it states the
// least-squares problem for package calibrate, solves it, and writes the fitted
// values back into the file's text.
package fitting
