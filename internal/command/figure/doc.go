// Package figure turns a model and its results into charts, for --plot and for
// the report. Package chart draws them.
package figure
