package extract

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"slices"

	"github.com/paulmach/osm"
	"github.com/paulmach/osm/osmpbf"
)

// MaxBytes is the size of the largest file that is read.
const MaxBytes = 1 << 30

// File is an extract whose framing is whole.
type File struct {
	// Checksum is the file's SHA-256, in hexadecimal.
	Checksum string

	path   string
	info   fs.FileInfo
	blocks []block
}

// Open checks a file's size, framing and header, and takes its checksum. It leaves nothing open.
func Open(ctx context.Context, path string) (*File, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("it is a folder, a pipe or a device, not a file")
	case info.Size() > MaxBytes:
		return nil, fmt.Errorf("it has %d MiB, and the limit is %d MiB; cut out the region that you need with `osmium extract`",
			(info.Size()-1)>>20+1, MaxBytes>>20)
	}
	f := &File{path: path, info: info}
	return f, f.with(func(file *os.File) error {
		if f.blocks, err = listBlocks(file, info.Size()); err != nil {
			return err
		}
		header, err := unpack(file, f.blocks[0])
		if err != nil {
			return damaged(0, err)
		}
		if err := screenHeader(header); err != nil {
			return err
		}
		f.blocks = f.blocks[1:]
		f.Checksum, err = checksum(ctx, file)
		return err
	})
}

// with opens the file for use, and makes sure that it is still the one whose checksum was taken.
func (f *File) with(use func(*os.File) error) error {
	file, err := os.Open(f.path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	err = use(file)
	if now, statErr := file.Stat(); statErr == nil && (now.Size() != f.info.Size() || !now.ModTime().Equal(f.info.ModTime())) {
		return errors.New("it changed while it was in use")
	}
	return err
}

func checksum(ctx context.Context, file io.Reader) (string, error) {
	hash := sha256.New()
	for ctx.Err() == nil {
		if _, err := io.CopyN(hash, file, 8<<20); errors.Is(err, io.EOF) {
			return hex.EncodeToString(hash.Sum(nil)), nil
		} else if err != nil {
			return "", err
		}
	}
	return "", ctx.Err()
}

// feed is the stream that osmpbf reads: screened blocks, uncompressed, first with the ways and relations and then with the nodes.
// It ends with an error when ctx does, which stops osmpbf in good order.
type feed struct {
	ctx      context.Context
	file     io.ReaderAt
	blocks   []block
	progress func(done float64)

	nodes   bool
	next    int
	pending []byte
	// passedOver lists the blocks that have nodes.
	passedOver []block
	err        error
}

func (f *feed) Read(p []byte) (int, error) {
	if len(f.pending) == 0 {
		if f.err == nil {
			f.err = f.refill()
		}
		if f.err != nil {
			return 0, f.err
		}
	}
	n := copy(p, f.pending)
	f.pending = f.pending[n:]
	return n, nil
}

func (f *feed) refill() error {
	if f.ctx.Err() != nil {
		return context.Cause(f.ctx)
	}
	if f.next == len(f.blocks) && !f.nodes {
		f.blocks, f.next, f.nodes = f.passedOver, 0, true
	}
	if f.next == len(f.blocks) {
		return io.EOF
	}
	done := float64(f.next) / float64(2*len(f.blocks))
	if f.nodes {
		done += 0.5
	}
	f.progress(done)
	b, s := f.blocks[f.next], screen{nodes: f.nodes}
	f.next++
	content, err := unpack(f.file, b)
	if err == nil {
		content, err = s.block(content)
	}
	if err != nil {
		return fmt.Errorf("the block at byte %d cannot be read: %w", b.offset, err)
	}
	if s.passedOver && !f.nodes {
		f.passedOver = append(f.passedOver, b)
	}
	blob := appendBytes(nil, 1, content)
	header := binary.AppendUvarint(append(appendBytes(nil, 1, []byte("OSMData")), 3<<3), uint64(len(blob)))
	f.pending = slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(header))), header, blob)
	return nil
}

// scan hands each element of the feed to visit, in order, until visit fails.
func (f *feed) scan(ctx context.Context, visit func(osm.Object) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	f.ctx = ctx
	scanner := osmpbf.New(context.WithoutCancel(ctx), f, min(4, runtime.GOMAXPROCS(0)))
	for scanner.Scan() {
		if ctx.Err() != nil {
			continue
		}
		if err := visit(scanner.Object()); err != nil {
			stop(err)
		}
	}
	err, stopped := scanner.Err(), context.Cause(ctx)
	stop(nil)
	_ = scanner.Close() // It only waits for its goroutines.
	switch {
	case stopped != nil:
		return stopped
	case err != nil && !errors.Is(err, f.err):
		return fmt.Errorf("it is damaged: %w", err)
	}
	return err
}
