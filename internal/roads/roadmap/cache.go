package roadmap

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unsafe"

	"github.com/kervan-vrp/kervan/internal/files/outfile"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/network"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/profile"
)

const (
	// cacheVersion must rise with any change to the arrays' layout, or to the legs that a map gives.
	cacheVersion = 1
	cacheSuffix  = ".roadmap"
	// cacheLifetime is how long an unused file stays, so that the maps of past months do not fill the disk.
	cacheLifetime = 30 * 24 * time.Hour
	// maxCacheFiles bounds the folder when a service's clients ask for many sizes of vehicle.
	maxCacheFiles = 16
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// cacheEntry is the file for one map and vehicle. It holds a line of text that names them and the version,
// each array after its size in bytes, and a CRC-32C of all that. Numbers are in the machine's byte order, so on a
// machine of the other order the file counts as damaged.
type cacheEntry struct{ path, header string }

func newCacheEntry(dir, checksum string, v profile.Vehicle) cacheEntry {
	vehicle := fmt.Sprintf("lorry=%t height=%g width=%g length=%g weight=%g", v.Lorry, v.Height, v.Width, v.Length, v.Weight)
	digest := sha256.Sum256([]byte(vehicle))
	return cacheEntry{
		path:   filepath.Join(dir, fmt.Sprintf("%.32s-%x-v%d%s", checksum, digest[:4], cacheVersion, cacheSuffix)),
		header: fmt.Sprintf("kervan road map %d %s %s\n", cacheVersion, checksum, vehicle),
	}
}

// array is a slice of plain 32-bit numbers, or of structs of them, seen as its memory.
// A country's arrays take a gigabyte, which is too much to copy or to decode by reflection.
type array interface {
	bytes() []byte
	// allocate makes room for as many whole elements as fit in size bytes.
	allocate(size uint64)
}

type arrayOf[T any] struct{ slice *[]T }

func (a arrayOf[T]) bytes() []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(*a.slice))), len(*a.slice)*int(unsafe.Sizeof(*new(T))))
}

func (a arrayOf[T]) allocate(size uint64) { *a.slice = make([]T, size/uint64(unsafe.Sizeof(*new(T)))) }

func (r *Router) arrays() []array {
	n, h := r.net, r.hierarchy
	return []array{
		arrayOf[network.Point]{&n.Points}, arrayOf[network.Segment]{&n.Segments}, arrayOf[network.Junction]{&n.Junctions},
		arrayOf[uint32]{&n.Leaving}, arrayOf[uint32]{&n.Copies}, arrayOf[uint32]{&n.FirstTurn}, arrayOf[network.Turn]{&n.Turns},
		arrayOf[uint32]{&h.Rank}, arrayOf[uint32]{&h.Origin}, arrayOf[uint32]{&h.First}, arrayOf[hierarchy.Edge]{&h.Edges},
	}
}

// load returns nil for a file that is missing, damaged, or of another map, vehicle or version.
func (c cacheEntry) load() *Router {
	info, err := os.Stat(c.path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(c.path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	r := &Router{net: new(network.Network), hierarchy: new(hierarchy.Hierarchy)}
	if !c.read(&io.LimitedReader{R: file, N: info.Size()}, r.arrays()) || len(r.net.Segments) == 0 {
		return nil
	}
	r.net.Index()
	_ = os.Chtimes(c.path, time.Time{}, time.Now()) // A read-only cache serves as well.
	return r
}

func (c cacheEntry) read(file *io.LimitedReader, arrays []array) bool {
	sum := crc32.New(castagnoli)
	summed, header := io.TeeReader(file, sum), make([]byte, len(c.header))
	if _, err := io.ReadFull(summed, header); err != nil || string(header) != c.header {
		return false
	}
	for _, a := range arrays {
		var size uint64
		if binary.Read(summed, binary.NativeEndian, &size) != nil || size > uint64(file.N) {
			return false
		}
		a.allocate(size)
		if n, _ := io.ReadFull(summed, a.bytes()); uint64(n) != size {
			return false
		}
	}
	var stored uint32
	return binary.Read(file, binary.NativeEndian, &stored) == nil && stored == sum.Sum32() && file.N == 0
}

func (c cacheEntry) store(r *Router) error {
	dir := filepath.Dir(c.path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	removeUnused(dir)
	return outfile.Write(c.path, func(file io.Writer) error {
		parts := [][]byte{[]byte(c.header)}
		for _, a := range r.arrays() {
			parts = append(parts, binary.NativeEndian.AppendUint64(nil, uint64(len(a.bytes()))), a.bytes())
		}
		var sum uint32
		for _, part := range parts {
			if _, err := file.Write(part); err != nil {
				return err
			}
			sum = crc32.Update(sum, castagnoli, part)
		}
		return binary.Write(file, binary.NativeEndian, sum)
	})
}

// removeUnused makes room for a file. It also takes the temporary files of runs that were killed, whose names go on after the suffix.
func removeUnused(dir string) {
	entries, _ := os.ReadDir(dir)
	var files []fs.FileInfo
	for _, entry := range entries {
		_, rest, ours := strings.Cut(entry.Name(), cacheSuffix)
		if info, err := entry.Info(); err == nil && ours && strings.Trim(rest, "0123456789") == "" {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for i, file := range files {
		if i+1 >= maxCacheFiles || time.Since(file.ModTime()) > cacheLifetime {
			_ = os.Remove(filepath.Join(dir, file.Name()))
		}
	}
}
