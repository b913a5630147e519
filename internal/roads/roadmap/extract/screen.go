package extract

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zlib"
	"google.golang.org/protobuf/encoding/protowire"
)

// osmpbf decodes on goroutines of its own, where it unpacks without a limit and trusts every index.
// A panic there cannot be recovered, so it gets only blocks that were unpacked and screened here.
// The field numbers are those of OpenStreetMap's fileformat.proto and osmformat.proto.

func unpack(file io.ReaderAt, b block) ([]byte, error) {
	blob := make([]byte, b.size)
	if _, err := file.ReadAt(blob, b.offset); err != nil {
		return nil, err
	}
	var content, packed []byte
	var size uint64
	err := eachField(blob, func(f field) error {
		switch f.number {
		case 1:
			content = f.data
		case 2:
			size = f.value
		case 3:
			packed = f.data
		case 4, 5, 6, 7:
			return errors.New("it is not compressed with zlib; `osmium cat` rewrites the file so")
		}
		return nil
	})
	if err != nil || content != nil {
		return content, err
	}
	if size >= maxBlobBytes {
		return nil, errMalformed
	}
	return inflate(packed, int(size))
}

func inflate(packed []byte, size int) ([]byte, error) {
	reader, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	content := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := content.ReadFrom(io.LimitReader(reader, int64(size)+1)); err != nil {
		return nil, err
	}
	if content.Len() != size {
		return nil, errMalformed
	}
	return content.Bytes(), nil
}

// screenHeader refuses a file that needs more than plain nodes, ways and relations.
func screenHeader(content []byte) error {
	return eachField(content, func(f field) error {
		if feature := string(f.data); f.number == 4 && feature != "OsmSchema-V0.6" && feature != "DenseNodes" {
			return fmt.Errorf("it needs the feature %.40q, which a plain extract does not have", feature)
		}
		return nil
	})
}

// screen copies a data block with only the fields that Kervan reads, after checking those that osmpbf would trust.
type screen struct {
	strings uint64
	// nodes picks the nodes, or else the ways and relations.
	nodes bool
	// passedOver tells that the block has elements that were not picked.
	passedOver bool
}

func appendBytes(message []byte, number protowire.Number, data []byte) []byte {
	return protowire.AppendBytes(protowire.AppendTag(message, number, protowire.BytesType), data)
}

func (s *screen) block(content []byte) (clean []byte, err error) {
	var groups [][]byte
	err = eachField(content, func(f field) error {
		switch f.number {
		case 1:
			s.strings, clean = 0, appendBytes(clean, 1, f.data)
			return eachField(f.data, s.countString)
		case 2:
			groups = append(groups, f.data)
		case 17, 19, 20:
			clean = protowire.AppendVarint(protowire.AppendTag(clean, f.number, protowire.VarintType), f.value)
		}
		return nil
	})
	var group []byte
	for _, elements := range groups {
		if err == nil {
			group, err = s.group(group[:0], elements)
			clean = appendBytes(clean, 2, group)
		}
	}
	return clean, err
}

func (s *screen) countString(f field) error {
	if f.number != 1 || f.kind != protowire.BytesType {
		return errMalformed
	}
	s.strings++
	return nil
}

func (s *screen) group(clean, elements []byte) ([]byte, error) {
	const plainNode, denseNodes, relation = 1, 2, 4
	var kept []byte
	err := eachField(elements, func(f field) (err error) {
		switch {
		case f.number == plainNode:
			return errors.New("its nodes are not in the dense form; `osmium cat` rewrites the file so")
		case f.number > relation:
		case s.nodes != (f.number == denseNodes):
			s.passedOver = true
		default:
			kept, err = s.element(kept[:0], f)
			clean = appendBytes(clean, f.number, kept)
		}
		return err
	})
	return clean, err
}

// layouts gives, for dense nodes, ways and relations, the arrays to keep, those of them that hold indexes
// of strings, and those that must be equally long.
var layouts = [...]struct {
	arrays, strings []protowire.Number
	pairs           [][2]protowire.Number
}{
	2: {[]protowire.Number{1, 8, 9, 10}, []protowire.Number{10}, [][2]protowire.Number{{1, 8}, {1, 9}}},
	3: {[]protowire.Number{2, 3, 8}, []protowire.Number{2, 3}, [][2]protowire.Number{{2, 3}}},
	4: {[]protowire.Number{2, 3, 8, 9, 10}, []protowire.Number{2, 3, 8}, [][2]protowire.Number{{2, 3}, {8, 9}, {8, 10}}},
}

func (s *screen) element(clean []byte, element field) ([]byte, error) {
	var arrays [11][]byte
	var counts [11]int
	var largest [11]uint64
	err := eachField(element.data, func(f field) error {
		if f.number == 1 && f.kind == protowire.VarintType && !s.nodes {
			clean = protowire.AppendVarint(protowire.AppendTag(clean, 1, f.kind), f.value)
		} else if int(f.number) < len(arrays) {
			arrays[f.number] = f.data
		}
		return nil
	})
	layout := layouts[element.number]
	for _, number := range layout.arrays {
		if counts[number], largest[number] = measure(arrays[number]); counts[number] < 0 {
			return nil, errMalformed
		}
		if counts[number] > 0 {
			clean = appendBytes(clean, number, arrays[number])
		}
	}
	for _, number := range layout.strings {
		// Among nodes a zero only ends a node's tags, and needs no string.
		if counts[number] > 0 && largest[number] >= s.strings && (!s.nodes || largest[number] > 0) {
			return nil, errMalformed
		}
	}
	for _, pair := range layout.pairs {
		if counts[pair[0]] != counts[pair[1]] {
			return nil, errMalformed
		}
	}
	return clean, err
}

// measure counts the numbers of a packed array and finds the largest. The count is negative if one is broken.
func measure(array []byte) (count int, largest uint64) {
	for ; len(array) > 0; count++ {
		value, n := protowire.ConsumeVarint(array)
		if n < 0 {
			return -1, 0
		}
		largest, array = max(largest, value), array[n:]
	}
	return count, largest
}
