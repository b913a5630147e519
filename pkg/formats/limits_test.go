package formats

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// bytesAllocated is an upper bound on the memory that a call needs, which does not depend on the machine's load.
func bytesAllocated(call func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	call()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestInputPastALimitIsRefusedInLittleMemory(t *testing.T) {
	const matrix = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1\n"
	list := func(item string, n int) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }
	for text, want := range map[string]string{
		"DIMENSION: 1000000000\nNODE_COORD_SECTION\n1 0 0\n":      "DIMENSION is 1000000000, and the limit is 1010000",
		"DIMENSION: 250000\nNODE_COORD_SECTION\n1 0 0\n":          "has 1 rows, but DIMENSION is 250000",
		"DIMENSION: 200000\n" + matrix:                            "and the limit is 10000",
		"DIMENSION: 10000\n" + matrix:                             "too short for a DIMENSION of 10000",
		"1000000000 100\n1 2 3\n":                                 "the number of customers is 1000000000, and the limit is 1000000",
		"//\n5 1000000000 0 0 0 0\n":                              "the number of vehicle types is 1000000000",
		"1 1\n1000000000\n0 0\n1 1\n":                             "it needs 1000000000 vehicle loads",
		`{"meta": ` + strings.Repeat("[", 1e6):                    "deeper than the limit of 64 levels",
		`{"orders": [{"demand": ` + list("1", 1e6):                "longer than the limit of 32",
		`{"orders": ` + list(`{"id":"a","demand":1}`, 1_000_001):  "longer than the limit of 1000000",
		`{"vehicle_types": ` + list(`{"id":1,"capacity":1}`, 1e5): "longer than the limit of 1000",
		`{"travel": {"distances": [` + list("0", 1e6):             "longer than the limit of 10000",
		`{"travel": {"distances": [` + list("0", 1e4) + "]":       "it has 1 rows, and the first has 10000 cells",
		`{"orders": ` + list("0", 1e5):                            "reading stopped after 100 faults",
	} {
		if used := bytesAllocated(func() { assertInputError(t, decodeError(text), want) }); used > 190<<20 {
			t.Errorf("%s: it took %d MB", want, used>>20)
		}
	}
}

type endlessSpaces struct{}

func (endlessSpaces) Read(buffer []byte) (int, error) {
	for done := copy(buffer, " "); done < len(buffer); {
		done += copy(buffer[done:], buffer[:done])
	}
	return len(buffer), nil
}

func TestOversizeFilesAndStreamsAreRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sparse.json")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, maxFileSize+1)); err != nil {
		t.Fatal(err)
	}
	used := bytesAllocated(func() {
		_, _, err := ReadProblem(path)
		assertInputError(t, err, "over the limit of 512 MB")
		_, _, err = DecodeProblem("in", endlessSpaces{})
		assertInputError(t, err, "over the limit of 128 MB for a stream")
	})
	if used > 150<<20 {
		t.Errorf("it took %d MB", used>>20)
	}
}

func TestAStreamIsReadToItsEndOrItsFailure(t *testing.T) {
	text := manyOrders(2000)
	if p, _, err := DecodeProblem("in", iotest.HalfReader(strings.NewReader(text))); err != nil || len(p.Orders) != 2000 {
		t.Errorf("got %v", err)
	}
	broken := io.MultiReader(strings.NewReader(sampleText(t, "solomon.txt")), iotest.ErrReader(io.ErrUnexpectedEOF))
	if _, _, err := DecodeProblem("in", broken); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a broken stream gave %v", err)
	}
}

func manyOrders(n int) string {
	var text strings.Builder
	text.WriteString(`{"depots": [{"id": "dc", "lat": 38, "lon": 27}], "vehicle_types": [{"id": "van", "capacity": [8, 900]}], "orders": [`)
	for i := range n {
		fmt.Fprintf(&text, `{"id": "store-%d", "lat": 38.%05d, "lon": 27.%05d, "demand": [3, 410.5], "service": "10m", "windows": [["06:00", "09:00"]]},`,
			i, i*7919%100_000, i*104729%100_000)
	}
	return strings.TrimSuffix(text.String(), ",") + "]}"
}

func manyNodes(n int) string {
	var points, demands strings.Builder
	for i := range n {
		fmt.Fprintln(&points, i+1, i*7919%1000, i*104729%1009)
		fmt.Fprintln(&demands, i+1, i%10)
	}
	return fmt.Sprintf("DIMENSION: %d\nCAPACITY: 50\nNODE_COORD_SECTION\n%sDEMAND_SECTION\n%sEOF\n", n, &points, &demands)
}

func TestTenTimesTheInputTakesAboutTenTimesTheMemory(t *testing.T) {
	for name, write := range map[string]func(int) string{"JSON": manyOrders, "VRPLIB": manyNodes} {
		small, large := write(2_000), write(20_000)
		ratio := float64(bytesAllocated(func() { mustDecodeProblem(t, large) })) / float64(bytesAllocated(func() { mustDecodeProblem(t, small) }))
		if ratio > 15 {
			t.Errorf("%s: %.1f times", name, ratio)
		}
	}
}

func BenchmarkDecodeProblem(b *testing.B) {
	p, _ := mustDecodeProblem(b, manyOrders(1999))
	p.Travel.Distances = &models.Matrix{Size: 2000, Cells: make([]float64, 2000*2000)}
	for i := range p.Travel.Distances.Cells {
		p.Travel.Distances.Cells[i] = float64(i*7919%100_000) / 100
	}
	var matrix bytes.Buffer
	if err := WriteProblem(&matrix, p); err != nil {
		b.Fatal(err)
	}
	for _, c := range [][2]string{
		{"json-10k", manyOrders(10_000)}, {"json-100k", manyOrders(100_000)},
		{"vrplib-10k", manyNodes(10_000)}, {"vrplib-100k", manyNodes(100_000)}, {"matrix-2k", matrix.String()},
	} {
		b.Run(c[0], func(b *testing.B) {
			b.SetBytes(int64(len(c[1])))
			b.ReportAllocs()
			for b.Loop() {
				mustDecodeProblem(b, c[1])
			}
		})
	}
}
