package osrm

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// defaultProfile is that of a vehicle type which names none, as in VROOM.
const defaultProfile = models.Car

// HasServer tells whether the options name any server.
func (o Options) HasServer() bool { return o.URL != "" || len(o.Profiles) > 0 }

// Address returns the server for a profile, or "" if it has none.
func (o Options) Address(profile string) string {
	return cmp.Or(o.Profiles[cmp.Or(profile, defaultProfile)], o.URL)
}

// Check tells whether every address can be a server's, without contacting any.
func (o Options) Check() error {
	var faults []error
	if o.URL != "" {
		faults = append(faults, CheckURL(o.URL))
	}
	for _, profile := range slices.Sorted(maps.Keys(o.Profiles)) {
		if err := CheckURL(o.Profiles[profile]); err != nil {
			faults = append(faults, fmt.Errorf("the profile %.40q: %w", profile, err))
		}
	}
	return errors.Join(faults...)
}

// Unused warns of each profile that has a server but no vehicle type, which may be a slip in its name.
func (o Options) Unused(p *models.Problem) (warnings []string) {
	for _, profile := range slices.Sorted(maps.Keys(o.Profiles)) {
		if !slices.ContainsFunc(p.VehicleTypes, func(t models.VehicleType) bool { return cmp.Or(t.Profile, defaultProfile) == profile }) {
			warnings = append(warnings, fmt.Sprintf("no vehicle type has the profile %.40q, so its OSRM server is not asked", profile))
		}
	}
	return warnings
}

// CheckURL tells whether address can be a server's, without contacting it.
func CheckURL(address string) error {
	_, err := tableURL(address)
	return err
}

// tableURL leaves the address out of its error, because it may hold a password or a key.
func tableURL(address string) (*url.URL, error) {
	u, err := url.Parse(strings.TrimSpace(address))
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" {
		return nil, fmt.Errorf("%w: its address must look like http://host:5000", ErrUnusable)
	}
	u.Path = strings.TrimRight(u.Path, "/")
	if !strings.Contains(u.Path, "/table/v1/") {
		u.Path += "/table/v1/driving"
	}
	return u, nil
}
