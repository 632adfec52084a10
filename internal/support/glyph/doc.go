// Package glyph measures users' text in terminal cells and makes it safe to show.
package glyph
