//go:build !linux

package memory

func hintHugePages(address, size uintptr) {}
