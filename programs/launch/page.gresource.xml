<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/page">
    <file>api.js</file>
    <file>card.js</file>
    <file>chart.js</file>
    <file>controls.js</file>
    <file>dom.js</file>
    <file>icon.svg</file>
    <file>index.html</file>
    <file>main.js</file>
    <file>meter.js</file>
    <file>settings.js</file>
    <file>style.css</file>
    <file>format.js</file>
  </gresource>
</gresources>
