<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up cooling plant. Times are in hours, and rates per hour. -->
<opsa-mef>
  <define-fault-tree name="Cooling">
    <define-gate name="no_cooling">
      <label>The plant gives no cooling</label>
      <or>
        <basic-event name="exchanger"/>
        <gate name="no_power"/>
        <gate name="no_flow"/>
        <gate name="no_signal"/>
      </or>
    </define-gate>
    <define-gate name="no_power">
      <label>Neither supply gives power</label>
      <and>
        <basic-event name="mains"/>
        <basic-event name="generator"/>
      </and>
    </define-gate>
    <define-gate name="no_flow">
      <label>Neither line carries water</label>
      <and>
        <gate name="line_A_down"/>
        <gate name="line_B_down"/>
      </and>
    </define-gate>
    <define-gate name="line_A_down">
      <label>Line A carries no water</label>
      <or>
        <basic-event name="pump_A"/>
        <basic-event name="valve_A"/>
        <basic-event name="mains"/>
      </or>
    </define-gate>
    <define-gate name="line_B_down">
      <label>Line B carries no water</label>
      <or>
        <basic-event name="pump_B"/>
        <basic-event name="valve_B"/>
      </or>
    </define-gate>
    <define-gate name="no_signal">
      <label>Two of the three sensors have failed</label>
      <atleast min="2">
        <basic-event name="sensor_1"/>
        <basic-event name="sensor_2"/>
        <basic-event name="sensor_3"/>
      </atleast>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="sensor_rate" unit="hours-1"><float value="5e-5"/></define-parameter>
    <!-- exponential: rate, time. Weibull: scale, shape, shift, time. -->
    <define-basic-event name="exchanger">
      <Weibull><float value="60000"/><float value="3"/><float value="0"/><system-mission-time/></Weibull>
    </define-basic-event>
    <define-basic-event name="mains">
      <exponential><float value="4e-5"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="generator">
      <exponential><float value="1e-4"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="pump_A">
      <Weibull><float value="12000"/><float value="2"/><float value="0"/><system-mission-time/></Weibull>
    </define-basic-event>
    <define-basic-event name="pump_B">
      <Weibull><float value="12000"/><float value="2"/><float value="0"/><system-mission-time/></Weibull>
    </define-basic-event>
    <define-basic-event name="valve_A">
      <exponential><float value="2e-5"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="valve_B">
      <exponential><float value="2e-5"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="sensor_1">
      <exponential><parameter name="sensor_rate"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="sensor_2">
      <exponential><parameter name="sensor_rate"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="sensor_3">
      <exponential><parameter name="sensor_rate"/><system-mission-time/></exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
