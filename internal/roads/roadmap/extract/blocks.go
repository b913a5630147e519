package extract

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"google.golang.org/protobuf/encoding/protowire"
)

// The limits of the PBF format.
const (
	maxHeaderBytes = 64 << 10
	maxBlobBytes   = 32 << 20
)

var errMalformed = errors.New("it does not follow the PBF format")

// block is where a blob lies in the file.
type block struct {
	kind         string
	offset, size int64
}

// listBlocks follows the file's framing to its end, which finds a foreign or cut-off file without unpacking anything.
func listBlocks(file io.ReaderAt, size int64) ([]block, error) {
	var blocks []block
	for at := int64(0); at < size || at == 0; {
		b, err := readFrame(file, at)
		cut := errors.Is(err, io.EOF) || err == nil && b.offset+b.size > size
		switch {
		case err != nil && !cut && !errors.Is(err, errMalformed):
			return nil, err
		case at == 0 && b.kind != "OSMHeader":
			return nil, foreign(file)
		case cut:
			return nil, fmt.Errorf("it is cut off: it ends at byte %d, inside a block; download it again", size)
		case err != nil:
			return nil, damaged(at, err)
		case at == 0 || b.kind == "OSMData": // The format asks readers to skip other kinds.
			blocks = append(blocks, b)
		}
		at = b.offset + b.size
	}
	return blocks, nil
}

func damaged(at int64, cause error) error {
	return fmt.Errorf("it is damaged in the block at byte %d: %w", at, cause)
}

func readFrame(file io.ReaderAt, at int64) (block, error) {
	var prefix [4]byte
	if _, err := file.ReadAt(prefix[:], at); err != nil {
		return block{}, err
	}
	length := binary.BigEndian.Uint32(prefix[:])
	if length >= maxHeaderBytes {
		return block{}, errMalformed
	}
	header := make([]byte, length)
	if _, err := file.ReadAt(header, at+4); err != nil {
		return block{}, err
	}
	b := block{offset: at + 4 + int64(length)}
	err := eachField(header, func(f field) error {
		switch f.number {
		case 1:
			b.kind = string(f.data)
		case 3:
			b.size = int64(min(f.value, maxBlobBytes))
		}
		return nil
	})
	if err != nil || b.size == 0 || b.size == maxBlobBytes {
		return block{}, errMalformed
	}
	return b, nil
}

// foreign says what a file is that is no PBF.
func foreign(file io.ReaderAt) error {
	start := make([]byte, 512)
	n, _ := file.ReadAt(start, 0)
	if n == 0 {
		return errors.New("it is empty")
	}
	const convert = "; `osmium cat FILE -o region.osm.pbf` converts it"
	start = bytes.ToLower(start[:n])
	switch {
	case bytes.Contains(start, []byte("<osm")):
		return errors.New("it is OpenStreetMap XML, not PBF" + convert)
	case bytes.Contains(start, []byte("<html")), bytes.Contains(start, []byte("<!doctype html")):
		return errors.New("it is a web page, not an OpenStreetMap PBF file; the download may have failed")
	case bytes.HasPrefix(start, []byte("bzh")), bytes.HasPrefix(start, []byte("pk\x03\x04")), n > 1 && start[0] == 0x1f:
		return errors.New("it is a compressed archive, not an OpenStreetMap PBF file")
	}
	return errors.New("it is not an OpenStreetMap PBF file")
}

// field is a protobuf field: a number in value, or else bytes in data.
type field struct {
	number protowire.Number
	kind   protowire.Type
	value  uint64
	data   []byte
}

// eachField visits a message's fields. The PBF format has none of fixed width.
func eachField(message []byte, visit func(field) error) error {
	for len(message) > 0 {
		var f field
		var n int
		if f.number, f.kind, n = protowire.ConsumeTag(message); n < 0 {
			return errMalformed
		}
		message = message[n:]
		switch f.kind {
		case protowire.VarintType:
			f.value, n = protowire.ConsumeVarint(message)
		case protowire.BytesType:
			f.data, n = protowire.ConsumeBytes(message)
		default:
			return errMalformed
		}
		if n < 0 {
			return errMalformed
		}
		if err := visit(f); err != nil {
			return err
		}
		message = message[n:]
	}
	return nil
}
