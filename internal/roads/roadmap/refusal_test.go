package roadmap

import (
	"bytes"
	"compress/zlib"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/extract"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
)

func write(t testing.TB, path string, content []byte) string {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// use prepares a map and asks it for some of everything.
func use(t testing.TB, path string) error {
	t.Helper()
	m, err := Open(t.Context(), path, Options{})
	var r *Router
	if err == nil {
		r, err = m.Router(t.Context(), Profile{})
	}
	if err != nil {
		if !errors.Is(err, ErrUnusable) || !strings.Contains(err.Error(), path) {
			t.Errorf("the refusal does not name the file: %v", err)
		}
		return err
	}
	places := randomPlaces(r, 1, 4)
	for _, from := range places {
		if (r.Leg(from, places[0]) == NoRoad) != (r.Line(from, places[0]) == nil) {
			t.Error("a leg and its line disagree")
		}
	}
	r.MainRoads(r.Bounds(), 100)
	return nil
}

func TestBadFilesAreRefusedWithTheirCause(t *testing.T) {
	whole, header := maptest.Town(1, 6).Bytes(), new(maptest.Map).Bytes()
	flipped := slices.Clone(whole)
	flipped[len(header)+100] ^= 1
	offEarth, star, footpaths := maptest.Grid(2, 2), maptest.Grid(1, 200), maptest.Grid(1, 1)
	offEarth.Nodes[2].Lat = 95
	for i := range star.Ways {
		star.Ways[i].Nodes[0] = 1
	}
	footpaths.Way([]int64{1, footpaths.Node(1, 1)}, "highway=footway")
	for cause, content := range map[string][]byte{
		"it is empty":                        nil,
		"not an OpenStreetMap PBF file":      []byte("id,lat,lon\n"),
		"OpenStreetMap XML":                  []byte(`<?xml version="1.0"?><osm version="0.6">`),
		"web page":                           []byte("<!DOCTYPE html><title>404</title>"),
		"compressed archive":                 []byte("BZh91AY&SY"),
		"cut off: it ends at byte":           whole[:len(whole)-1],
		"damaged in the block at byte":       append(slices.Clone(whole), make([]byte, 100)...),
		"cannot be read":                     flipped,
		`the feature "HistoricalInformation`: maptest.Block("OSMHeader", []byte("\x22\x15HistoricalInformation")),
		"not in the dense form":              slices.Concat(header, maptest.Block("OSMData", []byte("\x12\x02\x0a\x00"))),
		"it may be cut off":                  header,
		"no roads that this vehicle may use": footpaths.Bytes(),
		"node 3 lies at 95":                  offEarth.Bytes(),
		"199 roads meet at 38.4":             star.Bytes(),
	} {
		if err := use(t, write(t, filepath.Join(t.TempDir(), "bad.osm.pbf"), content)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestWhatIsNoFileOrTooLargeIsRefused(t *testing.T) {
	huge := maptest.Grid(2, 2).File(t)
	if err := os.Truncate(huge, extract.MaxBytes+1); err != nil {
		t.Fatal(err)
	}
	for path, cause := range map[string]string{huge: "it has 1025 MiB, and the limit is 1024 MiB", t.TempDir(): "a folder", huge + "x": "no such file"} {
		if _, err := Open(t.Context(), path, Options{}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestOpenFindsACutAnywhereInABlock(t *testing.T) {
	m, path := maptest.Grid(2, 2), filepath.Join(t.TempDir(), "cut.osm.pbf")
	whole, passed := m.Bytes(), 0
	for size := range whole {
		if _, err := Open(t.Context(), write(t, path, whole[:size]), Options{}); err == nil {
			passed++
			if use(t, path) == nil {
				t.Errorf("the first %d bytes were used", size)
			}
		}
	}
	if passed != 2 {
		t.Errorf("Open passed %d cuts, want those after the header and after the nodes", passed)
	}
}

func TestAFileThatChangesAfterOpenIsRefused(t *testing.T) {
	path := maptest.Grid(2, 2).File(t)
	m, err := Open(t.Context(), path, Options{})
	if err != nil {
		t.Fatal(err)
	}
	write(t, path, maptest.Grid(5, 5).Bytes())
	if _, err := m.Router(t.Context(), Profile{}); err == nil || !strings.Contains(err.Error(), "changed") {
		t.Errorf("got %v", err)
	}
}

// blockContents unpacks the nodes, ways and relations of a small town. Damage must go inside the compression to get past its checksum.
func blockContents(t testing.TB) (contents [][]byte) {
	file := maptest.Town(2, 4).Bytes()
	for i := range file {
		if reader, err := zlib.NewReader(bytes.NewReader(file[i:])); err == nil {
			if content, err := io.ReadAll(reader); err == nil {
				contents = append(contents, content)
			}
		}
	}
	if len(contents) != 4 {
		t.Fatalf("found %d blocks", len(contents))
	}
	return contents[1:]
}

func useBlocks(t testing.TB, path string, contents ...[]byte) error {
	file := new(maptest.Map).Bytes()
	for _, content := range contents {
		file = append(file, maptest.Block("OSMData", content)...)
	}
	return use(t, write(t, path, file))
}

func TestDamageInsideBlocksNeverPanics(t *testing.T) {
	contents, random, refused := blockContents(t), rand.New(rand.NewPCG(1, 1)), 0
	const tries = 60
	for range tries {
		damaged, i := slices.Clone(contents), random.IntN(len(contents))
		damaged[i] = slices.Clone(damaged[i])
		damaged[i][random.IntN(len(damaged[i]))] = byte(random.Uint32())
		if useBlocks(t, filepath.Join(t.TempDir(), "damaged.osm.pbf"), damaged...) != nil {
			refused++
		}
	}
	if refused == 0 || refused == tries {
		t.Errorf("%d of %d were refused, so the damage does not try both outcomes", refused, tries)
	}
}

func FuzzBlocks(f *testing.F) {
	contents := blockContents(f)
	f.Add(contents[0], contents[1], contents[2])
	f.Fuzz(func(t *testing.T, nodes, ways, relations []byte) {
		_ = useBlocks(t, filepath.Join(t.TempDir(), "fuzzed.osm.pbf"), nodes, ways, relations)
	})
}
