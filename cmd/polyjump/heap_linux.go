package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"syscall"
	"unsafe"

	"github.com/polyjump/polyjump/internal/support/memory"
)

// heapChunk is the unit in which the Go heap grows.
const heapChunk = 4 << 20

// prepareHeap makes the first megabytes of the heap cheap to touch, which matters
// to a program that runs for milliseconds. It advises the kernel about heap
// that no slice owns, and changes the collector's setting until the first
// collection. Both are for a program to choose, and never for a library.
//
// An object slightly larger than a chunk makes the runtime map two. The object is
// never touched, so it costs nothing, and the rest of the two chunks, now marked
// for huge pages, takes the program's next allocations. If the runtime ever lays
// out its heap differently, the hint is merely lost.
func prepareHeap() {
	memory.ClaimHeap()
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(400)
	spacer := make([]byte, heapChunk+1)
	firstChunk := uintptr(unsafe.Pointer(&spacer[0])) &^ (heapChunk - 1)
	syscall.Syscall(syscall.SYS_MADVISE, firstChunk, 3*heapChunk, syscall.MADV_HUGEPAGE)
	runtime.AddCleanup(&spacer[0], func(percent int) { debug.SetGCPercent(percent) }, usual)
}
