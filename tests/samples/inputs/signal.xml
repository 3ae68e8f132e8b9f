<?xml version="1.0" encoding="UTF-8"?>
<commonRoad commonRoadVersion="2020a" benchmarkID="ZAM_Sample-1_1_T-1" timeStepSize="0.1">
  <lanelet id="1">
    <leftBound><point><x>0</x><y>1.75</y></point><point><x>40</x><y>1.75</y></point></leftBound>
    <rightBound><point><x>0</x><y>-1.75</y></point><point><x>40</x><y>-1.75</y></point></rightBound>
    <successor ref="2"/>
    <stopLine><point><x>38</x><y>1.75</y></point><point><x>38</x><y>-1.75</y></point><lineMarking>solid</lineMarking><trafficSignRef ref="7"/><trafficLightRef ref="8"/></stopLine>
  </lanelet>
  <lanelet id="2">
    <leftBound><point><x>40</x><y>1.75</y></point><point><x>80</x><y>1.75</y></point></leftBound>
    <rightBound><point><x>40</x><y>-1.75</y></point><point><x>80</x><y>-1.75</y></point></rightBound>
    <predecessor ref="1"/><trafficSignRef ref="3"/>
  </lanelet>
  <trafficSign id="3"><trafficSignElement><trafficSignID>274</trafficSignID><additionalValue>9</additionalValue></trafficSignElement></trafficSign>
  <trafficSign id="7"><trafficSignElement><trafficSignID>206</trafficSignID></trafficSignElement></trafficSign>
  <trafficLight id="8">
    <cycle><cycleElement><duration>15</duration><color>red</color></cycleElement><cycleElement><duration>50</duration><color>green</color></cycleElement><timeOffset>2</timeOffset></cycle>
    <direction>all</direction><active>true</active>
  </trafficLight>
  <staticObstacle id="4">
    <type>unknown</type>
    <shape><circle><radius>0.5</radius></circle><polygon><point><x>0</x><y>4</y></point><point><x>2</x><y>4</y></point><point><x>0</x><y>5</y></point></polygon></shape>
    <initialState><time><exact>0</exact></time><position><point><x>75</x><y>0</y></point></position><orientation><exact>0</exact></orientation><velocity><exact>0</exact></velocity></initialState>
  </staticObstacle>
  <dynamicObstacle id="5">
    <type>car</type>
    <shape><rectangle><length>4.2</length><width>1.8</width></rectangle></shape>
    <initialState><time><exact>0</exact></time><position><point><x>35</x><y>0</y></point></position><orientation><exact>0</exact></orientation><velocity><exact>8</exact></velocity></initialState>
    <trajectory>
      <state><time><exact>1</exact></time><position><point><x>35.8</x><y>0</y></point></position><orientation><exact>0</exact></orientation><velocity><exact>8</exact></velocity></state>
      <state><time><exact>30</exact></time><position><point><x>59</x><y>0</y></point></position><orientation><exact>0</exact></orientation><velocity><exact>8</exact></velocity></state>
    </trajectory>
  </dynamicObstacle>
  <planningProblem id="6">
    <initialState><time><exact>0</exact></time><position><point><x>20</x><y>0</y></point></position><orientation><exact>0</exact></orientation><velocity><exact>10</exact></velocity></initialState>
    <goalState><time><intervalStart>20</intervalStart><intervalEnd>40</intervalEnd></time><position><lanelet ref="2"/></position></goalState>
  </planningProblem>
</commonRoad>
