// Package cli is the polyjump command: flags in, tables and files out. Each
// subcommand has a file of its own.
package cli
