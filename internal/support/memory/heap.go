package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"unsafe"
)

// heapChunk is the unit in which the Go heap grows.
const heapChunk = 4 << 20

// PrepareHeap makes the first megabytes of the heap cheap to touch, which matters
// to a program that runs for milliseconds. Only a command may call it, since it
// changes the collector's setting until the first collection.
//
// An object slightly larger than a chunk makes the runtime map two. The object is
// never touched, so it costs nothing, and the rest of the two chunks, now marked
// for huge pages, takes the program's next allocations. If the runtime ever lays
// out its heap differently, the hint is merely lost.
func PrepareHeap() {
	if runtime.GOOS != "linux" || os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(400)
	spacer := make([]byte, heapChunk+1)
	hintHugePages(uintptr(unsafe.Pointer(&spacer[0])), 2*heapChunk)
	runtime.AddCleanup(&spacer[0], func(percent int) { debug.SetGCPercent(percent) }, usual)
}
