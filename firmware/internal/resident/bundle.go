// Package resident keeps in memory only the pages that a running daemon uses.
package resident

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/harken-speech/harken/decoder/bundle"
)

// A bundle smaller than leastMappedBytes is not worth a file, and a file over mostMappedBytes is no bundle.
const leastMappedBytes, mostMappedBytes = 256 << 10, 1 << 30

var errNoDisk = errors.New("the folder is in memory itself")

// Load is bundle.Load, but a large bundle is then mapped from a copy in folder, so that only its pages in use take memory.
//
// The file itself is never mapped: cp and scp write in place, which would change or fault the pages of a running decoder,
// and a lease needs the file's owner. The copy has no name, so nothing else can open it, and it goes with the
// bundle or the process. If there can be no copy on a disk, the bundle stays in memory.
//
// The bundle's slices last only while the bundle itself is reachable. Its strings are ordinary ones.
func Load(path, folder string) (*bundle.Bundle, error) {
	data, err := mapCopy(path, folder)
	if err != nil || data == nil {
		return bundle.Load(path)
	}
	mapped, err := bundle.Parse(data)
	if err != nil {
		unmap(data)
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	ownStrings(mapped)
	runtime.AddCleanup(mapped, unmap, data)
	return mapped, nil
}

// mapCopy returns nil for a file of another size, or one that cannot be read twice.
func mapCopy(path, folder string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() < leastMappedBytes || info.Size() > mostMappedBytes {
		return nil, err
	}
	var system unix.Statfs_t
	if err := unix.Statfs(folder, &system); err != nil {
		return nil, err
	}
	if kind := uint32(system.Type); kind == unix.TMPFS_MAGIC || kind == unix.RAMFS_MAGIC {
		return nil, errNoDisk
	}
	original, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = original.Close() }()
	private, err := os.OpenFile(folder, unix.O_TMPFILE|os.O_EXCL|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	defer func() { _ = private.Close() }()
	size, err := io.CopyN(private, original, info.Size())
	if err != nil {
		return nil, err
	}
	return unix.Mmap(int(private.Fd()), 0, int(size), unix.PROT_READ, unix.MAP_PRIVATE)
}

// ownStrings moves them to the heap: they are handed out, and the collector cannot see who still holds one of a mapping.
func ownStrings(b *bundle.Bundle) {
	own(b.Phones)
	for i := range b.Grammars {
		g := &b.Grammars[i]
		g.Name, g.Intent = strings.Clone(g.Name), strings.Clone(g.Intent)
		own(g.Words)
		own(g.Strings)
	}
}

func own(list []string) {
	all := strings.Clone(strings.Join(list, ""))
	for i, s := range list {
		list[i], all = all[:len(s)], all[len(s):]
	}
}
