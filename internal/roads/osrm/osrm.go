// Package osrm takes road distances, times and lines from an OSRM server.
package osrm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/kervan-vrp/kervan/internal/roads/stops"
	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	// MaxPlaces bounds the table, which at this size takes 2,500 requests and 400 MB.
	MaxPlaces = 5000
	// tileSide is osrm-routed's default --max-table-size: a request may ask for its square in cells.
	tileSide = 100
	// ParallelRequests keeps a server busy without flooding one that is shared.
	ParallelRequests = 4
)

// ErrUnusable marks the errors for which the address or the problem is to blame, not the server.
var ErrUnusable = errors.New("cannot use OSRM")

// Options say which server to ask, and how.
type Options struct {
	// URL is the server's address, such as http://localhost:5000. There is no default.
	URL string
	// Profiles gives some profiles servers of their own, by name. The others have URL.
	Profiles map[string]string
	// CacheDir keeps fetched tiles between runs. Empty means no cache.
	CacheDir string
	// Progress, if set, is called after each tile, by one goroutine at a time.
	Progress func(done, total int)
}

// Between returns the road kilometres and minutes between points, in their order, with +Inf for no road. It asks opts.URL.
func Between(ctx context.Context, points []models.Point, opts Options) (km, minutes *models.Matrix, warnings []string, err error) {
	all := stops.At(points)
	found, err := survey(ctx, all, []string{opts.URL}, opts)
	if err != nil {
		return nil, nil, nil, err
	}
	km, minutes = found.tables[opts.URL].arranged(found.rows).matrices()
	return km, minutes, append(found.moved(all), found.warnings...), nil
}

// roads holds each server's table between the different positions of some stops, and each stop's row in them.
type roads struct {
	tables   map[string]*table
	rows     []int
	warnings []string
}

func survey(ctx context.Context, all []stops.Stop, addresses []string, opts Options) (*roads, error) {
	points, err := distinctPoints(all)
	if err != nil {
		return nil, err
	}
	found := &roads{tables: map[string]*table{}, rows: make([]int, len(all))}
	for i, s := range all {
		found.rows[i], _ = slices.BinarySearchFunc(points, *s.Point, comparePoints)
	}
	for i, address := range addresses {
		server, err := newClient(address)
		if err != nil {
			return nil, err
		}
		saved := openCache(opts.CacheDir, server.table.String())
		found.tables[address], err = fetchTable(ctx, server, saved, points, func(done, total int) {
			if opts.Progress != nil {
				opts.Progress(i*total+done, len(addresses)*total)
			}
		})
		if err != nil {
			return nil, err
		}
		if found.warnings == nil {
			found.warnings = saved.warnings()
		}
	}
	return found, nil
}

// moved goes by the server that moved each stop farthest.
func (r *roads) moved(all []stops.Stop) []string {
	farthest := make([]float64, len(all))
	for _, t := range r.tables {
		for i, row := range r.rows {
			farthest[i] = max(farthest[i], t.snapKm[row])
		}
	}
	return stops.Moved(all, func(i int) float64 { return farthest[i] }, "OSRM")
}

// distinctPoints sorts the points, so that the same places in another order find their cached tiles.
func distinctPoints(all []stops.Stop) ([]models.Point, error) {
	points := make([]models.Point, len(all))
	for i, s := range all {
		if s.IsOffTheGlobe() {
			return nil, fmt.Errorf("%w: %s has no lat and lon", ErrUnusable, s)
		}
		points[i] = *s.Point
	}
	slices.SortFunc(points, comparePoints)
	points = slices.Compact(points)
	if len(points) > MaxPlaces {
		return nil, fmt.Errorf("%w: the problem has %d different places and a road table holds at most %d; "+
			"use a map file, which has no such limit, or plan it by region", ErrUnusable, len(points), MaxPlaces)
	}
	return points, nil
}

func comparePoints(a, b models.Point) int {
	return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
}

func fetchTable(ctx context.Context, server *client, saved *cache, points []models.Point, progress func(done, total int)) (*table, error) {
	n := len(points)
	whole := newTable(n, n)
	across := (n + tileSide - 1) / tileSide
	var mu sync.Mutex
	done := 0

	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(ParallelRequests)
	for i := 0; i < across*across && groupCtx.Err() == nil; i++ {
		row, column := i/across*tileSide, i%across*tileSide
		from, to := points[row:min(n, row+tileSide)], points[column:min(n, column+tileSide)]
		group.Go(func() error {
			tile := saved.load(from, to)
			if tile == nil {
				var err error
				if tile, err = server.fetch(groupCtx, from, to); err != nil {
					return err
				}
				saved.store(from, to, tile)
			}
			mu.Lock()
			defer mu.Unlock()
			whole.paste(tile, row, column)
			done++
			progress(done, across*across)
			return nil
		})
	}
	err := group.Wait()
	whole.tidy()
	return whole, cmp.Or(ctx.Err(), err)
}
