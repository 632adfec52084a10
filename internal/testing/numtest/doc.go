// Package numtest holds the assertions that tests of computed results share.
package numtest
