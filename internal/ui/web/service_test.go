package web_test

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"github.com/kervan-vrp/kervan/coordinator"
	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// openService starts a real coordinator, in memory, and opens its dashboard.
func openService(t *testing.T, token string) *tab {
	t.Helper()
	return openServiceWith(t, coordinator.Config{Token: token})
}

func openServiceWith(t *testing.T, config coordinator.Config) *tab {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	config.Listener, config.Slots = listener, 1
	go func() { ended <- coordinator.Run(ctx, config) }()
	t.Cleanup(func() {
		stop()
		if err := <-ended; err != nil {
			t.Errorf("the coordinator ended with: %v", err)
		}
	})
	url := "http://" + listener.Addr().String() + "/"
	page := openTab(t, url)
	page.do(chromedp.Navigate(url))
	return page
}

func problemFile(t *testing.T, name string, p *models.Problem) string {
	t.Helper()
	var text bytes.Buffer
	if err := formats.WriteProblem(&text, p); err != nil {
		t.Fatal(err)
	}
	return writeFile(t, name, text.Bytes())
}

func (page *tab) choose(paths ...string) {
	page.Helper()
	page.sees("#upload", "")
	page.do(chromedp.SetUploadFiles(chromedp.CSS("#upload [type=file]"), paths))
}

func (page *tab) upload(path, timeLimit string) {
	page.Helper()
	page.choose(path)
	page.sees("#upload .drop", filepath.Base(path))
	page.enter("[name=time_limit]", timeLimit)
	page.click("#upload button")
}

// download saves the open job's plan and returns the file's path.
func (page *tab) download(name, format string) string {
	page.Helper()
	folder := page.TempDir()
	_, err := chromedp.CallBrowser(page.ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder})
	page.must(err)
	page.enter("#format", format)
	page.click("#download")
	path := filepath.Join(folder, name+"."+format)
	page.until(path, func() bool {
		file, err := os.Stat(path)
		return err == nil && file.Size() > 0
	})
	return path
}

// wantShownPlan checks that a downloaded plan is valid, and that the page comes to show it.
func (page *tab) wantShownPlan(p *models.Problem, path string) {
	page.Helper()
	plan, err := formats.ReadPlan(path, p)
	page.must(err)
	page.must(models.Check(p, plan))
	page.until("the downloaded plan's cost", func() bool {
		return eval[bool](page, `document.querySelector(".summary .value")?.textContent.replace(",", "") === %q`, fmt.Sprintf("%.2f", plan.Cost.Total))
	})
	page.wantOnMap(".routes .swatch", len(plan.Routes))
}

func TestDashboardRunsAJobFromUploadToDownload(t *testing.T) {
	page := openService(t, "")
	page.sees("#jobs", "No jobs yet")
	p := generate.Retail(40, 1)
	page.upload(problemFile(t, "monday.json", p), "300ms")
	page.sees("#job-facts", "done")
	page.wantTexts("#jobs .row", "monday done 40 orders")
	page.wantShownPlan(p, page.download("monday-plan", "json"))

	for format, mark := range map[string]string{"csv": "store-1", "xlsx": "PK", "geojson": "FeatureCollection", "html": "<!doctype html>", "sol": "Route #1"} {
		content, err := os.ReadFile(page.download("monday-plan", format))
		if err != nil || !bytes.Contains(content, []byte(mark)) {
			t.Errorf("the %s download lacks %q (%v)", format, mark, err)
		}
	}

	eval[bool](page, `window.confirm = () => true; true`)
	page.click("#delete")
	page.sees("#jobs", "No jobs yet")
	page.wantCount("#job", 0)
}

func TestDashboardWithATokenShowsProgressAndCancels(t *testing.T) {
	const token = "open-sesame"
	page := openService(t, token)
	signIn := func(token string) {
		page.sees("#sign-in", "needs a token")
		page.enter("#sign-in input", token)
		page.click("#sign-in button")
	}
	signIn("a guess")
	page.sees("#sign-in", "refused that token")
	signIn(token)
	page.sees("#jobs", "No jobs yet")
	page.take(&page.complaints, "401")

	page.upload(writeFile(t, "typo.json", []byte(`{"ordres": []}`)), "")
	page.sees("#upload .alert", "ordres")
	page.take(&page.complaints, "422")

	p := generate.Retail(120, 1)
	page.upload(problemFile(t, "night.json", p), "10m")
	page.sees("#job-progress", "best cost")
	page.sees(".routes .row", "Route 1")
	page.sees("#jobs", "1 running")
	page.click("#cancel")
	page.sees("#job-facts", "cancelled")
	page.wantShownPlan(p, page.download("night-plan", "json"))
}
