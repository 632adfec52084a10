package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/polyjump/polyjump/internal/command/cli"
)

func main() {
	prepareHeap()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second interrupt ends the program at once
	os.Exit(cli.Main(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
