package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/polyjump/polyjump/internal/command/cli"
	"github.com/polyjump/polyjump/internal/support/memory"
)

func main() {
	prepareHeap()
	memory.Watch(func(err error) {
		fmt.Fprintln(os.Stderr, "polyjump:", err)
		os.Exit(1)
	})
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second interrupt ends the program at once
	os.Exit(cli.Main(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
