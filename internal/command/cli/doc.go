// Package cli is the polyjump command. Each subcommand reads its flags, hands the
// work to package dsl, and writes what comes back. It imports no other way into a
// model, so a Go program can do whatever the command does.
package cli
