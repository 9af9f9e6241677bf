// Files in (picker, drop, paste) and out (tables and pictures).
(() => {
  async function upload(file, option) {
    if (file.size > md.setup.upload_bytes) return md.toast(md.setup.too_large, true);
    let reply;
    document.body.dataset.uploading = "";
    try {
      const headers = { "Content-Type": "application/octet-stream" };
      reply = await (await fetch(md.url("_uploads"), { method: "POST", headers, body: file })).json();
    } catch {
      reply = { error: "The file did not reach the server. Check the connection, or the proxy's size limit, and try again." };
    }
    if (reply.error) md.toast(reply.error, true);
    else md.setOptions({ [option]: [reply.id, file.name ?? "Pasted table"], ...(option === "import_file" && { dialog: "import" }) });
    if (!reply.error && option === "patch_file") md.send("patches", { network: "file" });
    delete document.body.dataset.uploading;
  }

  // What is dropped or pasted is a series while the Data tab is open, and otherwise a web.
  const likelyOption = (file) => (md.options.tab === "data" && md.options.dialog !== "import" && !file.name?.endsWith(".json") ? "series_file" : "import_file");
  const picker = Object.assign(document.createElement("input"), { type: "file", id: "file-picker", hidden: true });
  let wanted = null;
  picker.onchange = () => {
    const [file] = picker.files;
    if (file) upload(file, wanted ?? likelyOption(file)).finally(() => (picker.value = ""));
    wanted = null;
  };
  md.acts.choose = ({ option }) => {
    wanted = option;
    picker.click();
  };
  md.on("start", () => document.body.append(picker));
  document.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  document.addEventListener("drop", (event) => {
    const [file] = event.dataTransfer.files;
    if (!file) return;
    event.preventDefault();
    upload(file, likelyOption(file));
  });
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (event.target.closest?.("input:not([readonly]):not([type=checkbox]), textarea") || !/[\n\t]/.test(text.trim())) return;
    upload(new Blob([text]), likelyOption({}));
  });

  function download(name, href) {
    Object.assign(document.createElement("a"), { href, download: name }).click();
    if (href.startsWith("blob:")) setTimeout(() => URL.revokeObjectURL(href), 60000);
  }
  // The mark at the start of a CSV file makes Excel read it as UTF-8.
  md.downloadText = (name, text) => download(name, URL.createObjectURL(new Blob([name.endsWith(".csv") ? "\ufeff" : "", text])));

  // Text is quoted, and kept from running as a formula.
  const cell = (value) => (typeof value === "string" ? `"${value.replace(/^(?='*[=+\-@])/, "'").replaceAll('"', '""')}"` : (value ?? ""));
  const csv = (rows) => rows.map((row) => row.map(cell).join(",")).join("\n") + "\n";
  const unescaped = (value) => (typeof value === "string" ? value.replaceAll("<br>", "; ").replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&") : value);
  const BOX = { lowerfence: "5%", q1: "25%", median: "median", q3: "75%", upperfence: "95%" };

  function numbers({ data, layout }) {
    const rows = [["series", layout.xaxis.title.text || "x", "yaxis2" in layout ? "y" : layout.yaxis.title.text || "y", "value"]];
    for (const trace of data.filter((one) => one.meta !== "decoration")) {
      const panel = "yaxis2" in layout && layout[`yaxis${(trace.yaxis ?? "y").slice(1)}`].title.text;
      const name = panel ? `${panel}: ${trace.name}` : trace.name;
      trace.x.forEach((x, i) => {
        if (trace.z) trace.y.forEach((y, j) => rows.push([name, x, y, trace.z[j][i]]));
        else if (trace.median) for (const [key, label] of Object.entries(BOX)) rows.push([`Draws, ${label}`, x, trace[key][i], null]);
        else if (x !== null) rows.push([name, x, trace.y[i], Array.isArray(trace.marker?.color) ? trace.marker.color[i] : null]);
      });
    }
    const width = rows.slice(1).some((row) => row[3] !== null) ? 4 : 3;
    return rows.map((row) => row.slice(0, width).map(unescaped));
  }

  md.acts["save-plot"] = async ({ card, format }) => {
    if (!md.figures[card] || md.byId(`${card}-empty`).textContent) return md.toast("This panel has nothing to download yet.");
    if (format === "csv") return md.downloadText(`${card}.csv`, csv(numbers(md.figures[card])));
    const size = { width: 760, height: Math.max(md.byId(`${card}-plot`).offsetHeight, 380), scale: format === "png" ? 3 : 1 };
    download(`${card}.${format}`, await md.picture(card, { format, ...size }));
  };
  md.acts["save-grid"] = ({ grid }) => {
    const rows = md.recall(grid, "rowData") ?? [];
    const columns = ["species", "frequency", "low", "high"];
    md.downloadText("leaders.csv", csv([columns, ...rows.map((row) => columns.map((key) => row[key]))]));
  };
  md.acts["save-graph"] = ({ format }) => {
    if (!md.cy.nodes().length) return md.toast("The web has no species to draw yet.");
    const options = { full: true, bg: md.colour("paper") };
    if (format === "svg") md.downloadText("web.svg", md.cy.svg(options));
    else download("web.png", md.cy.png({ ...options, maxWidth: 2400, maxHeight: 2400 }));
  };
})();
