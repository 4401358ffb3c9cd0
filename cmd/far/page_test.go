package main

import (
	"context"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/farsearch/farsearch/internal/testkit"
)

func TestThePageSearchesAndKeepsMarkupAsText(t *testing.T) {
	const markup = `<img src=x onerror=document.title=1>`
	results := succeed(t, "decide", write(t, "list.txt", succeed(t, "enumerate", "3x2"))) +
		strings.NewReplacer(`"lazy"`, `"`+markup+`"`, "family=runs", "</script>"+markup).Replace(testkit.Read(t, sample))
	html := succeed(t, "report", "--format", "html", write(t, markup+".jsonl", results))
	if strings.Contains(html, "<img") || !strings.Contains(html, "&lt;img") || !strings.Contains(html, "<svg") {
		t.Fatal("the markup is not escaped, or the plot is missing")
	}

	browser, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser), chromedp.DisableGPU,
		chromedp.WSURLReadTimeout(time.Minute), chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))...)
	defer cancel()
	ctx, cancel = chromedp.NewContext(ctx)
	defer cancel()
	page := "file://" + write(t, "report.html", html)
	for typed, want := range map[string]string{
		"unknown":        "1 to 1 of 1|" + testkit.Antihydra,
		"HALT 21 steps":  "21 steps",
		"halt":           "1 to 50 of 1773|",
		"55897188":       "1 to 1 of 1|1RB0LD_1LC0RE",
		"</script><img":  "1 to 1 of 1|1RB1LC_0RC0RD",
		"no such thing(": "No machine matches.|",
	} {
		const box = chromedp.CSS("#search")
		testkit.Must(t, chromedp.Do(ctx, chromedp.Navigate(page), chromedp.WaitEnabled(box), chromedp.SendKeys(box, typed)))
		got, err := chromedp.Run(ctx, chromedp.Evaluate[string](`[byId("count").textContent, byId("machines").textContent, document.title, document.images.length].join("|")`))
		testkit.Must(t, err)
		if !strings.Contains(got, want) || !strings.HasSuffix(got, "|far report|0") {
			t.Errorf("%q shows %.300s", typed, got)
		}
	}
}
