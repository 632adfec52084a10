//go:build !linux

package memory

func readSupply() supply { return supply{unlimited, unlimited} }
