// Package roadmap finds distances, times and shapes on the roads of an OpenStreetMap extract.
package roadmap

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"sync"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/extract"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/network"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/profile"
	"github.com/kervan-vrp/kervan/internal/roads/shape"
)

// Credit must be shown with whatever is drawn from a map.
const Credit = shape.Credit

// A service's clients may ask for any number of profiles. A Map keeps the latest fewRouters in memory whatever
// their size, and up to maxRouters, which is all that a problem can have, while they fit in routerBytes.
const (
	fewRouters, maxRouters = 4, 16
	routerBytes            = 1 << 30
)

// ErrUnusable is in every error that the map file is the cause of.
var ErrUnusable = errors.New("cannot use the map")

// Options are the settings of a Map.
type Options struct {
	// CacheDir keeps prepared maps between runs. If it is empty, each run prepares its own.
	CacheDir string
	// Progress, if set, hears how much of each step of preparing is done, from 0 to 1. Calls do not overlap.
	Progress func(step string, done float64)
}

// Profile is a kind of vehicle. A measure that is zero gets the usual one for a car or a lorry.
type Profile struct {
	Lorry bool
	// Height and Width are in metres, and Weight in tonnes.
	Height, Width, Weight float64
}

// Map is an .osm.pbf file. It is safe for concurrent use.
type Map struct {
	path    string
	file    *extract.File
	options Options

	// preparing is a lock that can be waited for under a context. One profile is prepared at a time.
	preparing chan struct{}

	mu sync.Mutex
	// routers has the most recently used one last.
	routers  []*Router
	warnings []string
}

// Open refuses a file that is foreign, cut off or too large, and takes its checksum. It does not read the roads yet.
func Open(ctx context.Context, path string, options Options) (*Map, error) {
	if options.Progress == nil {
		options.Progress = func(string, float64) {}
	}
	file, err := extract.Open(ctx, path)
	if err != nil {
		return nil, refusal(ctx, path, err)
	}
	return &Map{path: path, file: file, options: options, preparing: make(chan struct{}, 1)}, nil
}

func refusal(ctx context.Context, path string, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if onPath, ok := errors.AsType[*fs.PathError](err); ok {
		err = onPath.Err
	}
	return fmt.Errorf("%w %s: %w", ErrUnusable, path, err)
}

// Checksum returns the file's SHA-256, in hexadecimal.
func (m *Map) Checksum() string { return m.file.Checksum }

// Warnings tells of faults that cost only time.
func (m *Map) Warnings() []string {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.warnings)
}

// Router returns the roads of one profile: from an earlier call, from the cache, or else prepared now.
func (m *Map) Router(ctx context.Context, p Profile) (*Router, error) {
	if !(min(p.Height, p.Width, p.Weight) >= 0) || math.IsInf(p.Height+p.Width+p.Weight, 0) {
		return nil, fmt.Errorf("a vehicle cannot be %g m high and %g m wide and weigh %g t", p.Height, p.Width, p.Weight)
	}
	vehicle := profile.New(p.Lorry, p.Height, p.Width, p.Weight)
	if router := m.recall(vehicle); router != nil {
		return router, nil
	}
	select {
	case m.preparing <- struct{}{}:
		defer func() { <-m.preparing }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if router := m.recall(vehicle); router != nil {
		return router, nil
	}
	router, err := m.loadOrPrepare(ctx, vehicle)
	if err != nil {
		return nil, refusal(ctx, m.path, err)
	}
	router.vehicle = vehicle
	m.mu.Lock()
	defer m.mu.Unlock()
	m.routers = latest(append(m.routers, router), routerBytes)
	return router, nil
}

// latest drops the routers for which there is no room.
func latest(routers []*Router, room int) []*Router {
	for i, router := range slices.Backward(routers) {
		for _, a := range router.arrays() {
			room -= len(a.bytes())
		}
		if count := len(routers) - i; count > maxRouters || count > fewRouters && room < 0 {
			return slices.Delete(routers, 0, i+1)
		}
	}
	return routers
}

func (m *Map) recall(vehicle profile.Vehicle) *Router {
	m.mu.Lock()
	defer m.mu.Unlock()
	i := slices.IndexFunc(m.routers, func(r *Router) bool { return r.vehicle == vehicle })
	if i < 0 {
		return nil
	}
	router := m.routers[i]
	m.routers = append(slices.Delete(m.routers, i, i+1), router)
	return router
}

func (m *Map) loadOrPrepare(ctx context.Context, vehicle profile.Vehicle) (*Router, error) {
	if m.options.CacheDir == "" {
		return m.prepare(ctx, vehicle)
	}
	entry := newCacheEntry(m.options.CacheDir, m.Checksum(), vehicle)
	if router := entry.load(); router != nil {
		return router, nil
	}
	router, err := m.prepare(ctx, vehicle)
	if err != nil {
		return nil, err
	}
	if err := entry.store(router); err != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.warnings = []string{fmt.Sprintf("the prepared map could not be cached, so the next run will prepare it again: %v", err)}
	}
	return router, nil
}

func (m *Map) prepare(ctx context.Context, vehicle profile.Vehicle) (*Router, error) {
	reading := func(done float64) { m.options.Progress("reading the map", done) }
	contracting := func(done float64) { m.options.Progress("preparing the map", done) }
	roads, err := m.file.Read(ctx, vehicle, reading)
	if err != nil {
		return nil, err
	}
	reading(1)
	contracting(0)
	net, err := network.Build(ctx, roads, vehicle)
	if err != nil {
		return nil, err
	}
	contracted, err := hierarchy.Contract(ctx, net, contracting)
	if err != nil {
		return nil, err
	}
	contracting(1)
	return &Router{net: net, hierarchy: contracted}, nil
}
