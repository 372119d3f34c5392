<?xml version='1.0' encoding='utf-8'?>
<testsuites>
  <testsuite tests="1" failures="0" errors="0" name="s">
    <testcase classname="fdhcg" name="e" time="0.170" />
  </testsuite>
</testsuites>