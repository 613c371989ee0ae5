<LandXML><Units><Imperial linearUnit="foot"/></Units><Surfaces><Surface name="pad"><Definition>
<Pnts><P id="1">0 0 10</P><P id="2">0 100 10</P><P id="3">100 100 10</P><P id="4">100 0 10</P></Pnts>
<Faces><F>1 2 3</F><F>3 2 1</F><F i="true">1 3 4</F></Faces>
</Definition></Surface></Surfaces></LandXML>
