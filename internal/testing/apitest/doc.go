// Package apitest holds the tests that span the public packages. It has no code
// of its own.
package apitest
