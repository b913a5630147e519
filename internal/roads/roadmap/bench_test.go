package roadmap

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
)

func randomPlaces(r *Router, seed uint64, count int) []*Place {
	random, places := rand.New(rand.NewPCG(seed, 1)), make([]*Place, count)
	for i := range places {
		p := r.RandomPoint(random)
		places[i] = r.Snap(p.Lat, p.Lon)
	}
	return places
}

// realMap returns an extract of the public data.
func realMap(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("KERVAN_DATA")
	if dir == "" {
		t.Skip("KERVAN_DATA is not set")
	}
	return filepath.Join(dir, "..", "more-data", "maps", name+".osm.pbf")
}

// BenchmarkPrepare goes from the file to the written cache. The larger size takes minutes, so -short leaves it out.
func BenchmarkPrepare(b *testing.B) {
	for _, junctions := range []int{100_000, 2_000_000} {
		b.Run(fmt.Sprint(junctions), func(b *testing.B) {
			if testing.Short() && junctions > 100_000 {
				b.Skip("too long for -short")
			}
			path := maptest.Country(1, junctions).File(b)
			debug.FreeOSMemory()
			var r *Router
			for b.Loop() {
				r = routerAt(b, path, Options{CacheDir: b.TempDir()}, Profile{})
			}
			hubs, size := 0, 0
			for _, place := range randomPlaces(r, 1, 500) {
				hubs += len(r.labelled(place).out)
			}
			for _, a := range r.arrays() {
				size += len(a.bytes())
			}
			b.ReportMetric(float64(r.net.Vertices()), "vertices")
			b.ReportMetric(float64(len(r.hierarchy.Edges)), "edges")
			b.ReportMetric(float64(hubs)/500, "hubs/label")
			b.ReportMetric(float64(size)/1e6, "cache-MB")
		})
	}
}

// BenchmarkAndorra's table starts from coordinates, as a request to a routing server does.
func BenchmarkAndorra(b *testing.B) {
	path := realMap(b, "andorra")
	r := routerAt(b, path, Options{}, Profile{})
	places := randomPlaces(r, 1, 2000)
	b.Run("prepare", func(b *testing.B) {
		for b.Loop() {
			routerAt(b, path, Options{}, Profile{})
		}
	})
	b.Run("table", func(b *testing.B) {
		for b.Loop() {
			for i, p := range places {
				places[i] = r.Snap(p.Lat, p.Lon)
			}
			if _, err := r.Table(b.Context(), places, places, nil); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("osrm-table", func(b *testing.B) {
		server := osrmFor(b, "andorra")
		for b.Loop() {
			ask(b, server, "table", "annotations=distance,duration", places, func(body io.Reader) error {
				_, err := io.Copy(io.Discard, body)
				return err
			})
		}
	})
	b.Run("leg", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			r.Leg(places[i%2000], places[i%1999])
		}
	})
	b.Run("line", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			r.Line(places[i%2000], places[i%1999])
		}
	})
}
