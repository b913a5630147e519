package maptest

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/klauspost/compress/zlib"
	"google.golang.org/protobuf/encoding/protowire"
)

// The field numbers in this file are those of OpenStreetMap's fileformat.proto and osmformat.proto.

const elementsPerBlock = 8000

// Bytes returns the map as an .osm.pbf file.
func (m *Map) Bytes() []byte {
	file := Block("OSMHeader", message{}.bytes(4, []byte("OsmSchema-V0.6")).bytes(4, []byte("DenseNodes")))
	file = appendBlocks(file, m.Nodes, (*stringTable).nodes)
	file = appendBlocks(file, m.Ways, (*stringTable).ways)
	return appendBlocks(file, m.Restrictions, (*stringTable).restrictions)
}

// Block compresses and frames one block of a file.
func Block(kind string, content []byte) []byte {
	var packed bytes.Buffer
	writer := zlib.NewWriter(&packed)
	_, _ = writer.Write(content) // A buffer takes all.
	_ = writer.Close()
	blob := message{}.number(2, uint64(len(content))).bytes(3, packed.Bytes())
	header := message{}.bytes(1, []byte(kind)).number(3, uint64(len(blob)))
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(header))), header, blob)
}

func appendBlocks[T any](file []byte, elements []T, group func(*stringTable, int64, []T) message) []byte {
	id := int64(1)
	for chunk := range slices.Chunk(elements, elementsPerBlock) {
		table := &stringTable{index: map[string]uint64{}}
		table.add("")
		encoded := group(table, id, chunk)
		file = append(file, Block("OSMData", message{}.bytes(1, table.encoded).bytes(2, encoded))...)
		id += int64(len(chunk))
	}
	return file
}

type message []byte

func (m message) number(field protowire.Number, value uint64) message {
	return protowire.AppendVarint(protowire.AppendTag(m, field, protowire.VarintType), value)
}

func (m message) bytes(field protowire.Number, value []byte) message {
	return protowire.AppendBytes(protowire.AppendTag(m, field, protowire.BytesType), value)
}

func (m message) packed(field protowire.Number, values []uint64) message {
	var content []byte
	for _, value := range values {
		content = protowire.AppendVarint(content, value)
	}
	return m.bytes(field, content)
}

func (m message) deltas(field protowire.Number, values []int64) message {
	steps, last := make([]uint64, len(values)), int64(0)
	for i, value := range values {
		steps[i], last = protowire.EncodeZigZag(value-last), value
	}
	return m.packed(field, steps)
}

type stringTable struct {
	index   map[string]uint64
	encoded message
}

func (s *stringTable) add(text string) uint64 {
	if _, known := s.index[text]; !known {
		s.index[text] = uint64(len(s.index))
		s.encoded = s.encoded.bytes(1, []byte(text))
	}
	return s.index[text]
}

// element starts a way or a relation.
func (s *stringTable) element(id int64, tags []string) message {
	var keys, values []uint64
	for _, tag := range tags {
		key, value, _ := strings.Cut(tag, "=")
		keys, values = append(keys, s.add(key)), append(values, s.add(value))
	}
	return message{}.number(1, uint64(id)).packed(2, keys).packed(3, values)
}

func (s *stringTable) nodes(first int64, nodes []Node) message {
	var ids, lats, lons []int64
	var tags []uint64
	for i, node := range nodes {
		ids = append(ids, first+int64(i))
		lats, lons = append(lats, int64(math.Round(node.Lat*1e7))), append(lons, int64(math.Round(node.Lon*1e7)))
		for _, tag := range node.Tags {
			key, value, _ := strings.Cut(tag, "=")
			tags = append(tags, s.add(key), s.add(value))
		}
		tags = append(tags, 0)
	}
	return message{}.bytes(2, message{}.deltas(1, ids).deltas(8, lats).deltas(9, lons).packed(10, tags))
}

func (s *stringTable) ways(first int64, ways []Way) (group message) {
	for i, way := range ways {
		group = group.bytes(3, s.element(first+int64(i), way.Tags).deltas(8, way.Nodes))
	}
	return group
}

func (s *stringTable) restrictions(first int64, restrictions []Restriction) (group message) {
	const node, way = 0, 1
	for i, r := range restrictions {
		var roles, kinds []uint64
		var ids []int64
		member := func(role string, kind uint64, id int64) {
			roles, kinds, ids = append(roles, s.add(role)), append(kinds, kind), append(ids, id)
		}
		member("from", way, r.From)
		for _, via := range r.ViaWays {
			member("via", way, via)
		}
		if len(r.ViaWays) == 0 {
			member("via", node, r.ViaNode)
		}
		member("to", way, r.To)
		relation := s.element(first+int64(i), append([]string{"type=restriction"}, r.Tags...))
		group = group.bytes(4, relation.packed(8, roles).deltas(9, ids).packed(10, kinds))
	}
	return group
}
