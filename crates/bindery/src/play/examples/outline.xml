<task name="Move house">
  <task name="Pack">
    <task name="Books" state="done"/>
    <task name="Kitchen"/>
  </task>
  <task name="Hire a van" state="open"/>
</task>
