package web

import (
	"context"
	"net/http"
	"net/url"

	"auricle/web/internal/console"
)

// flashCookie carries a message to the next page, whichever server renders it.
const flashCookie = "auricle_flash"

// done ends a form's request: it leads to a page, which shows the message once.
func done(w http.ResponseWriter, r *http.Request, path, message string) error {
	return reveal(w, r, path, console.Flash{Text: message})
}

// doneUnless is done after a call that may have failed.
func doneUnless(w http.ResponseWriter, r *http.Request, err error, path, message string) error {
	if err != nil {
		return err
	}
	return done(w, r, path, message)
}

// reveal is done for a message that has a secret to copy.
func reveal(w http.ResponseWriter, r *http.Request, path string, f console.Flash) error {
	setCookie(w, r, flashCookie, url.Values{"text": {f.Text}, "secret": {f.Secret}}.Encode(), "/console", 60)
	return redirect(w, r, path)
}

// withViewer tells the console's frame who is looking. Showing the message spends it.
func withViewer(w http.ResponseWriter, r *http.Request) context.Context {
	return console.WithViewer(r.Context(), console.Viewer{User: userOf(r), TakeFlash: func() console.Flash {
		values, _ := url.ParseQuery(cookie(r, flashCookie))
		if len(values) > 0 {
			setCookie(w, r, flashCookie, "", "/console", -1)
		}
		return console.Flash{Text: values.Get("text"), Secret: values.Get("secret")}
	}})
}
