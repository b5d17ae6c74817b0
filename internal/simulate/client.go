package simulate

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"auricle/experiments/trial"
	"auricle/internal/session"
)

type client struct {
	server, link string
	http         *http.Client
}

func newClient(link string) (*client, error) {
	u, err := url.Parse(link)
	if err == nil {
		if key, ok := strings.CutPrefix(u.Path, "/t/"); ok && u.Host != "" {
			return &client{u.Scheme + "://" + u.Host, strings.TrimSuffix(key, "/"), &http.Client{Timeout: 5 * time.Minute}}, nil
		}
	}
	return nil, fmt.Errorf("%q is not a subject link\n  fix: copy the address after \"Subject link:\" that auricle serve prints", link)
}

func (c *client) enrol(ctx context.Context) (path string, state session.State, err error) {
	var enrolled struct {
		Token string `json:"token"`
		session.State
	}
	err = c.call(ctx, http.MethodPost, "/api/v1/links/"+url.PathEscape(c.link)+"/sessions", map[string]bool{"simulated": true}, &enrolled)
	return "/api/v1/sessions/" + enrolled.Token, enrolled.State, err
}

func (c *client) page(ctx context.Context, path string) (trial.View, [][]byte, error) {
	var page struct {
		View trial.View `json:"view"`
	}
	if err := c.call(ctx, http.MethodGet, path, nil, &page); err != nil || len(page.View.Sounds) == 0 {
		return page.View, nil, err
	}
	bundle, err := c.fetch(ctx, http.MethodGet, path+"/sounds", nil)
	if err != nil {
		return page.View, nil, err
	}
	files, err := session.Unbundle(bundle)
	return page.View, files, err
}

func (c *client) answer(ctx context.Context, path string, a trial.Answer) (state session.State, err error) {
	err = c.call(ctx, http.MethodPut, path+"/answer", a, &state)
	return state, err
}

func (c *client) call(ctx context.Context, method, path string, body, reply any) (err error) {
	var sent []byte
	if body != nil {
		if sent, err = json.Marshal(body); err != nil {
			return err
		}
	}
	data, err := c.fetch(ctx, method, path, sent)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, reply)
}

func (c *client) fetch(ctx context.Context, method, path string, body []byte) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.server+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Auricle simulated listener")
	response, err := c.http.Do(request)
	if err != nil {
		return nil, fmt.Errorf("%w\n  fix: check the link, and that the server is running", err)
	}
	defer response.Body.Close()
	data := bytes.NewBuffer(make([]byte, 0, min(max(response.ContentLength, 0), 64<<20)+bytes.MinRead))
	if _, err := io.Copy(data, response.Body); err != nil {
		return nil, err
	}
	if response.StatusCode >= http.StatusBadRequest {
		var refusal struct {
			Error string `json:"error"`
		}
		_ = json.Unmarshal(data.Bytes(), &refusal)
		return nil, fmt.Errorf("the server answered %s: %s", response.Status, refusal.Error)
	}
	return data.Bytes(), nil
}
