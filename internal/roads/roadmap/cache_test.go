package roadmap

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
)

// cached returns some legs and a line of a map, and whether it had to be prepared.
func cached(t *testing.T, path, dir string, p Profile) (answers string, prepared bool) {
	t.Helper()
	r := routerAt(t, path, Options{CacheDir: dir, Progress: func(string, float64) { prepared = true }}, p)
	places := randomPlaces(r, 1, 30)
	legs, err := r.Table(t.Context(), places, places, nil)
	return fmt.Sprint(legs, err, r.Line(places[0], places[1])), prepared
}

func onlyFile(t *testing.T, dir string) (path string, content []byte) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	if len(paths) != 1 {
		t.Fatalf("the cache holds %v", paths)
	}
	content, err := os.ReadFile(paths[0])
	if err != nil {
		t.Fatal(err)
	}
	return paths[0], content
}

func TestTheCacheGoesByContentAndProfile(t *testing.T) {
	town, dir := maptest.Town(1, 6), filepath.Join(t.TempDir(), "new")
	want, _ := cached(t, town.File(t), dir, Profile{})
	if got, prepared := cached(t, town.File(t), dir, Profile{}); prepared || got != want {
		t.Errorf("a copy of the file was prepared again (%t), or gives other legs", prepared)
	}
	_, forLorry := cached(t, town.File(t), dir, Profile{Lorry: true})
	_, forVan := cached(t, town.File(t), dir, Profile{Height: 2.01})
	town.Nodes[0].Lat += 1e-7
	if _, forNewer := cached(t, town.File(t), dir, Profile{}); !forLorry || !forVan || !forNewer {
		t.Errorf("prepared for a lorry %t, for a van %t, for a changed map %t", forLorry, forVan, forNewer)
	}
}

func TestADamagedOrForeignCacheIsRebuilt(t *testing.T) {
	path, dir, otherDir := maptest.Town(1, 4).File(t), t.TempDir(), t.TempDir()
	want, _ := cached(t, path, dir, Profile{})
	cached(t, maptest.Town(2, 4).File(t), otherDir, Profile{})
	entry, good := onlyFile(t, dir)
	_, foreign := onlyFile(t, otherDir)
	bad := [][]byte{nil, foreign, good[:len(good)/2], good[:len(good)-1], append(slices.Clone(good), 0)}
	firstSize := slices.Index(good, '\n') + 1
	for _, at := range []int{len("kervan road map "), firstSize, firstSize + 7, len(good) / 2, len(good) - 1} {
		bad = append(bad, slices.Clone(good))
		bad[len(bad)-1][at] ^= 0x41
	}
	for i, content := range bad {
		write(t, entry, content)
		got, prepared := cached(t, path, dir, Profile{})
		if _, now := onlyFile(t, dir); !prepared || got != want || !slices.Equal(now, good) {
			t.Errorf("bad cache %d: prepared %t, same legs %t, mended %t", i, prepared, got == want, slices.Equal(now, good))
		}
	}
}

// If this fails, raise cacheVersion and add that version's files beside the old ones.
func TestTheStoredCacheOfThisVersionOpensAndAgreesWithAFreshOne(t *testing.T) {
	for _, p := range []Profile{{}, {Lorry: true}} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS("testdata")); err != nil {
			t.Fatal(err)
		}
		path := filepath.Join(dir, "town.osm.pbf")
		want, _ := cached(t, path, "", p)
		if got, prepared := cached(t, path, dir, p); prepared || got != want {
			t.Errorf("%+v: prepared again %t, same legs %t", p, prepared, got == want)
		}
	}
}

func TestACacheThatCannotBeWrittenIsAWarning(t *testing.T) {
	path := maptest.Grid(2, 2).File(t)
	m, err := Open(t.Context(), path, Options{CacheDir: filepath.Join(path, "below a file")})
	if err == nil {
		_, err = m.Router(t.Context(), Profile{})
	}
	if err != nil || len(m.Warnings()) != 1 || !strings.Contains(m.Warnings()[0], "could not be cached") {
		t.Errorf("got %v and the warnings %q", err, m.Warnings())
	}
}

func TestTheCacheDropsItsOwnUnusedFiles(t *testing.T) {
	dir := t.TempDir()
	add := func(name string, age time.Duration) string {
		path := write(t, filepath.Join(dir, name), nil)
		if err := os.Chtimes(path, time.Time{}, time.Now().Add(-age)); err != nil {
			t.Fatal(err)
		}
		return path
	}
	stays := map[string]bool{
		add("old.roadmap", 2*cacheLifetime): false, add(".old.roadmap123", 2*cacheLifetime): false, add("notes.roadmap.txt", 2*cacheLifetime): true,
	}
	for i := range maxCacheFiles {
		stays[add(fmt.Sprint(i, cacheSuffix), time.Duration(i)*time.Hour)] = i < maxCacheFiles-1
	}
	cached(t, maptest.Grid(2, 2).File(t), dir, Profile{})
	for path, want := range stays {
		if _, err := os.Stat(path); (err == nil) != want {
			t.Errorf("%s should stay: %t; got %v", path, want, err)
		}
	}
}
