// Package codec is the form in which the job service keeps a problem: its JSON or, if its matrices
// are large, JSON for the rest and the matrices in binary.
//
// The binary form is the line "kervan problem 1" and then, with all numbers little-endian:
//
//	uint32, bytes      the length and JSON of the outline: the problem with 0 for every location,
//	                   and for each matrix one cell that holds its number, from 0
//	int32 …            the location of each depot, order, and shipment's pickup and delivery, or -1
//	uint32, float64 …  the rows and cells of each matrix, in the order of their numbers
//
// A problem with roads or notes is the line "kervan problem 2", the length as a uint32 and the bytes
// that EncodeRoads returns, and then the problem in either of those forms.
package codec

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/kervan-vrp/kervan/internal/roads/legs"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// MediaType is how a client asks for a problem as it is kept.
const MediaType = "application/vnd.kervan.problem"

const (
	magic  = "kervan problem "
	header = magic + "1\n"
	// headerWithRoads is as long as header.
	headerWithRoads = magic + "2\n"
	// maxJSONCells keeps a small problem in JSON, which the first release reads.
	maxJSONCells = 20_000
	// maxJSONSize is the most that package formats reads.
	maxJSONSize = 512 << 20
	cellSize    = 8
	name        = "the stored problem"
)

// Encoded is a problem that is ready to be written. It shares the problem's matrices.
type Encoded struct {
	json      []byte
	locations []int32
	matrices  []*models.Matrix
	roads     []byte
	// roadsMemory is what the roads take when decoded and in use.
	roadsMemory int64
}

// Encode refuses a valid problem only if Decode could not read it back.
func Encode(problem *models.Problem) (*Encoded, error) {
	roads, err := EncodeRoads(problem)
	if err != nil {
		return nil, err
	}
	e, seen := &Encoded{roads: roads, roadsMemory: int64(len(roads))}, map[*models.Roads]bool{}
	for _, r := range problem.Roads {
		if !seen[r] {
			seen[r], e.roadsMemory = true, e.roadsMemory+(*legs.Roads)(r).Memory()
		}
	}
	if cells(problem) > maxJSONCells {
		problem, e.locations, e.matrices = outline(problem)
	}
	var text bytes.Buffer
	if err := formats.WriteProblem(&text, problem); err != nil {
		return nil, err
	}
	if text.Len() > maxJSONSize {
		message := fmt.Sprintf("as JSON, without its matrices, the problem is over the limit of %d MB", maxJSONSize>>20)
		return nil, &models.InputError{Faults: []models.Fault{{Message: message}}}
	}
	e.json = text.Bytes()
	return e, nil
}

// Binary tells whether the matrices are in binary.
func (e *Encoded) Binary() bool { return e.matrices != nil }

// Memory estimates the bytes that decoding takes.
func (e *Encoded) Memory() int64 {
	const perJSONByte = 8 // The text, the reader's copy, and the orders' structs.
	total := perJSONByte*int64(len(e.json)) + e.roadsMemory
	for _, matrix := range e.matrices {
		total += cellSize * int64(len(matrix.Cells))
	}
	return total
}

// Write holds no more than a row of a matrix at a time, and fails only if w does.
func (e *Encoded) Write(w io.Writer) error {
	if e.roads != nil {
		if _, err := w.Write(appendSection([]byte(headerWithRoads), e.roads)); err != nil {
			return err
		}
	}
	if !e.Binary() {
		_, err := w.Write(e.json)
		return err
	}
	for _, value := range []any{[]byte(header), uint32(len(e.json)), e.json, e.locations} {
		if err := binary.Write(w, binary.LittleEndian, value); err != nil {
			return err
		}
	}
	for _, matrix := range e.matrices {
		if err := writeMatrix(w, matrix); err != nil {
			return err
		}
	}
	return nil
}

func writeMatrix(w io.Writer, matrix *models.Matrix) error {
	buffer := binary.LittleEndian.AppendUint32(nil, uint32(matrix.Size))
	for row := range slices.Chunk(matrix.Cells, matrix.Size) {
		for _, cell := range row {
			buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(cell))
		}
		if _, err := w.Write(buffer); err != nil {
			return err
		}
		buffer = buffer[:0]
	}
	return nil
}

// Decode reads any form, and returns a problem that has passed Validate.
func Decode(from io.Reader) (*models.Problem, error) {
	r := bufio.NewReader(from)
	start, err := r.Peek(len(header))
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if string(start) == headerWithRoads {
		_, _ = r.Discard(len(header)) // They are in the buffer.
		return decodeWithRoads(r)
	}
	return decodeWithoutRoads(r)
}

func decodeWithoutRoads(r *bufio.Reader) (*models.Problem, error) {
	start, err := r.Peek(len(header))
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case string(start) == header:
		_, _ = r.Discard(len(header)) // They are in the buffer.
		return decodeBinary(r)
	case string(start) == headerWithRoads:
		return nil, errors.New(name + " is damaged: it has roads twice")
	case strings.HasPrefix(string(start), magic):
		return nil, errors.New(name + " is in a form that needs a later release")
	}
	text, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	if len(text) > maxJSONSize {
		return decodeLongJSON(text)
	}
	return decodeJSON(text)
}

func decodeJSON(text []byte) (*models.Problem, error) {
	problem, _, err := formats.DecodeProblem(name, bytes.NewReader(text))
	return problem, err
}

func decodeBinary(r io.Reader) (*models.Problem, error) {
	text, err := readSection(r, "JSON", maxJSONSize)
	if err != nil {
		return nil, err
	}
	problem, err := decodeJSON(text)
	if err != nil {
		return nil, err
	}
	if err := fillOutline(r, problem); err != nil {
		return nil, fmt.Errorf("reading the matrices of %s: %w", name, err)
	}
	return problem, problem.Validate()
}

// readSection allocates as the bytes come, since their length may be damaged.
func readSection(r io.Reader, what string, most int) ([]byte, error) {
	length, err := readCount(r, "bytes of "+what, most)
	if err != nil {
		return nil, err
	}
	section, err := io.ReadAll(io.LimitReader(r, int64(length)))
	if err == nil && len(section) < length {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return nil, fmt.Errorf("reading the %s of %s: %w", what, name, err)
	}
	return section, nil
}

func readCount(r io.Reader, what string, most int) (int, error) {
	var count uint32
	if err := binary.Read(r, binary.LittleEndian, &count); err != nil {
		return 0, fmt.Errorf("reading the number of %s: %w", what, err)
	}
	if count == 0 || int64(count) > int64(most) {
		return 0, fmt.Errorf("the number of %s is %d, and not from 1 to %d", what, count, most)
	}
	return int(count), nil
}

func readMatrix(r io.Reader) (*models.Matrix, error) {
	size, err := readCount(r, "rows", models.MaxMatrixSize)
	if err != nil {
		return nil, err
	}
	matrix, buffer := &models.Matrix{Size: size, Cells: make([]float64, size*size)}, make([]byte, cellSize*size)
	for row := range slices.Chunk(matrix.Cells, size) {
		if _, err := io.ReadFull(r, buffer); err != nil {
			return nil, err
		}
		for i := range row {
			row[i] = math.Float64frombits(binary.LittleEndian.Uint64(buffer[cellSize*i:]))
		}
	}
	return matrix, nil
}
