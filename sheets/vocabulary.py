"""What people call tables and columns: English; then Spanish; Portuguese; German; French.

Phrases after `?` are weak: they count only when no other column has a better claim. Words such as "no", "code" and
"de" are dropped before a header is looked up, and so is its unit, so they are not listed.
"""

TABLE_NAMES = {
    "orders": "order, order lines, order list; pedidos; encomendas; auftrage, auftraege, bestellungen; commandes",
    "products": "product, items, skus; productos, articulos; produtos, artigos; produkte, artikel; produits, articles",
    "pallets": "pallet types; palets, tarimas; paletes; paletten; palettes",
    "sites": "locations, stops, addresses; sitios, destinos; locais; standorte, lieferorte; destinations, lieux",
    "customers": "credit; clientes; ; kunden; clients",
    "fleet": "vehicles, trucks; flota, vehiculos, camiones; frota, veiculos; fuhrpark, fahrzeuge; flotte, vehicules",
    "distances": "distance table; distancias; ; entfernungen;",
    "placements": "positions; posiciones; posicoes; platzierungen; emplacements",
    "settings": "options; ajustes; configuracoes; einstellungen; parametres",
}

HEADERS = {
    "line": """line, order line, line item, ? row, position, pos, seq; linea, renglon, ? posicion; linha, ? posicao;
        auftragsposition, positionsnummer, ? zeile, lfd; ligne, ligne commande, ? poste""",
    "order": """order, sales order, order reference, order ref, so, ? document, po, purchase order, delivery, shipment,
        reference; pedido, ? orden, albaran; encomenda, ? ordem; auftrag, auftragsnummer, bestellung, bestellnummer, ?
        beleg, belegnummer, lieferschein; commande, bon commande, reference commande""",
    "product": """product, sku, article, material, part, product reference, internal reference, ? item, model, goods,
        box; producto, articulo, ? referencia; produto, artigo; produkt, artikel, artikelnummer, materialnummer, ? art,
        ware; produit, reference article, reference produit, ? ref""",
    "description": """description, product name, item name, item description, product description, display name, ? name,
        desc, memo; descripcion, ? nombre; descricao, ? nome; bezeichnung, beschreibung, artikelbezeichnung;
        designation, libelle, ? nom""",
    "site": """site, ship to, destination, deliver to, consignee, dealer, drop, ? location, store, site name, recipient;
        destino, sitio, destinatario, lugar entrega, punto entrega, concesionario, ? tienda; local entrega, ? local,
        loja; lieferort, entladestelle, abladestelle, empfanger, warenempfanger, standort, ? ziel, filiale, handler;
        lieu livraison, point livraison, destinataire, ? lieu, magasin""",
    "quantity": """quantity, qty, qnty, pieces, pcs, quantity ordered, qty ordered, ordered quantity, ordered qty, order
        quantity, order qty, open quantity, open qty, qty to ship, quantity to ship, product uom qty, total quantity,
        total qty, ? units, count, ordered, demand, boxes, cartons, cases, packages, pallets; cantidad, cant, piezas,
        cantidad pedida, ? unidades, uds, bultos, cajas; quantidade, qtd, qtde, pecas, ? caixas; menge, anzahl, stuck,
        stuckzahl, stk, bestellmenge, auftragsmenge, liefermenge, ? anz, packstucke, kolli; quantite, qte, quantite
        commandee, nombre pieces, ? nombre, nb, colis, nombre colis, nb colis""",
    "due": """due, due date, due days, delivery date, ship date, shipping date, commitment date, requested date,
        required date, requested delivery date, deliver by, ship by, ? deadline, expected date, scheduled date, date;
        fecha entrega, ? entrega, vencimiento, fecha vencimiento, fecha limite, fecha; data entrega, ? prazo,
        vencimento, data; liefertermin, lieferdatum, wunschtermin, ? termin, fallig, falligkeit, datum; date livraison,
        ? echeance, date echeance, livraison""",
    "must_ship": "? urgent; ? urgente; ; ? dringend, eilig;",
    "ship_whole": "ship complete, complete delivery; entrega completa; ; komplettlieferung; livraison complete",
    "length_mm": """length, len, l, ? depth; largo, ? longitud, profundidad, fondo; comprimento, comp, ? profundidade,
        c; lange, ? tiefe; longueur, ? profondeur, long""",
    "width_mm": "width, w, breadth; ancho, anchura; largura, larg; breite, b; largeur",
    "height_mm": "height, h, ht; alto, altura, alt; ; hohe; hauteur, haut",
    "sizes": """dimensions, dimension, dims, measurements, ? size; dimensiones, medidas, ? tamano; dimensoes, ? tamanho;
        abmessungen, abmessung, abmasse, ? masse, grosse; ? taille""",
    "max_top_kg": """max top, max top load, top load, max load on top, max weight on top, max stack weight, stacking
        load, crush limit; carga maxima encima; carga maxima cima; auflast, max auflast, stapellast; charge gerbage""",
    "stackable": "stackable; apilable, remontable; empilhavel; stapelbar; gerbable, empilable",
    "not_stackable": """not stackable, non stackable, do not stack; no apilable; nao empilhavel; nicht stapelbar; non
        gerbable""",
    "keep_upright": "this side up, this way up, keep upright; este lado arriba; este lado cima; nicht kippen;",
    "per_layer": """per layer, pieces per layer, pcs per layer, qty per layer, cases per layer, units per layer, ti;
        piezas por capa, unidades por capa, cajas por capa; pecas por camada, caixas por camada, lastro; stuck je lage,
        anzahl je lage; pieces par couche, colis par couche""",
    "layer_height_mm": "layer height; altura capa; altura camada; lagenhohe; hauteur couche",
    "layer_weight_kg": "layer weight, weight per layer; peso capa; peso camada; lagengewicht; poids couche",
    "pallet": """pallet, pallet type; palet, tarima, tipo palet; palete; palette, palettentyp, ladungstrager; type
        palette""",
    "value": "unit value, worth; valor unitario; ; stuckwert; valeur unitaire",
    "size": "size, deck space; ? tamano; ? tamanho; ? grosse; ? taille",
    "price": """unit price, price unit, ? price; precio unitario, ? precio; preco unitario, ? preco; einzelpreis,
        stuckpreis, ? preis; prix unitaire, ? prix""",
    "stock": """stock, on hand, quantity on hand, qty on hand, inventory; existencias, inventario; estoque; bestand,
        lagerbestand;""",
    "address": """address, delivery address, shipping address, ship to address, ? street; direccion, direccion entrega;
        endereco, endereco entrega, morada; adresse, lieferadresse, anschrift, ? strasse; adresse livraison""",
    "stop": """stop, stop sequence, drop sequence, delivery sequence, ? sequence; parada, orden entrega, ? secuencia;
        paragem, ordem entrega, ? sequencia; stopp, halt, entladefolge, ? reihenfolge; arret, ordre livraison""",
    "customer": """customer, client, sold to, ? customer name, partner, account; cliente; ; kunde, kundennummer, ?
        kundenname, debitor; ? nom client""",
    "route": "route; ruta; rota; tour; tournee",
    "travel_days": """travel days, transit days; dias viaje, dias transito; dias viagem; fahrtage, laufzeit; jours
        trajet""",
    "depot": "depot, is depot; deposito; ; ;",
    "lat": "latitude; latitud; ; breitengrad;",
    "lon": "longitude, lng, long; longitud; ; langengrad;",
    "opens": """open, opening time, window start, ready time, earliest; apertura, abre; abertura; offnet, zeitfenster
        von, ? von; ouverture""",
    "closes": """close, closing time, window end, latest; cierre, cierra; fecho; schliesst, zeitfenster bis, ? bis;
        fermeture""",
    "window": """window, time window, delivery window; ventana horaria, horario; janela; zeitfenster; creneau, plage
        horaire""",
    "service_min": """service time, unloading time; tiempo servicio, tiempo descarga; tempo servico, tempo descarga;
        servicezeit, entladezeit; temps service, duree dechargement""",
    "equipment": "forklift; carretilla, montacargas; empilhadeira; stapler; chariot elevateur",
    "credit": "credit left, available credit, ? credit limit; credito; ; kredit, ? kreditlimit;",
    "vehicle": """vehicle type, truck, truck type, ? trailer, container, type, name; vehiculo, camion; veiculo,
        caminhao; fahrzeug, fahrzeugtyp, lkw; vehicule""",
    "count": "available, ? quantity, qty; cantidad; quantidade; anzahl; nombre, quantite",
    "cost": "; coste, costo; custo; kosten; cout",
    "payload_kg": """max payload, max load, ? capacity, max weight; carga util, carga maxima; ; nutzlast, zuladung;
        charge utile""",
    "gross_max_kg": "max gross weight, gvw, gvwr; mma; pbt; zulassiges gesamtgewicht, zgg; ptac",
    "door_width_mm": "; ancho puerta; largura porta; turbreite; largeur porte",
    "door_height_mm": "; alto puerta, altura puerta; altura porta; turhohe; hauteur porte",
    "wheelbase_mm": "; distancia entre ejes; entre eixos; radstand; empattement",
    "from": "origin; desde, origen; origem; von; origine, depart",
    "to": "destination; hasta, destino; para; nach; vers, arrivee",
    "km": "distance; distancia; ; entfernung, strecke;",
    "minutes": "time, duration, driving time, travel time; minutos, tiempo; tempo; minuten, fahrzeit; duree",
    "name": "setting, option; ajuste, nombre; nome; einstellung; parametre, nom",
    "size_unit": "dimension unit, dimensions unit, size unit, length unit, dim unit, dimension uom; ; ; langeneinheit;",
    "weight_unit": """weight unit, weight units, weight uom, unit of weight; unidad peso; unidade peso; gewichtseinheit;
        unite poids""",
    "unit_before": "unit, uom, unit measure; unidad, unidad medida, um; unidade; einheit, me, mengeneinheit; unite",
    "row_type": """main line, tax line, shipping line, line type, item type, row type, display type, type; tipo linea; ;
        zeilenart;""",
}
# Words that mean something else in one table.
HEADERS_IN = {
    ("sites", "site"): "? name; ? nombre; ? nome; ? ort; ? nom",
    ("customers", "customer"): "? name; ? nombre; ? nome; ; ? nom",
    ("pallets", "pallet"): "? name, type; ? nombre, tipo; ? nome; ? typ; ? nom",
    ("settings", "value"): "value; valor; ; wert; valeur",
}

WEIGHT = "weight wt wgt mass masse peso gewicht poids"
# German runs these together with the word for weight.
OF_A_PIECE = "unit piece pc pcs each ea item box case carton unitario unidad unidade pieza peca ud un stuck stk st"
OF_A_PIECE += " einzel einheit artikel unitaire unite colis product"
OF_THE_LINE = "total tot line ext extended sum linea linha gesamt position positions pos summe ligne"
GROSS = "gross bruto brutto brut shipping"
NET = "net neto netto liquido"
CODE_WORDS = "no nr n num number numero nummer id code codigo cod"
FILLERS = "of the in per de del la da do du d en em por par je pro inside internal interior innen"
TOTALS = """total totals subtotal subtotals sum summe zwischensumme gesamt gesamtsumme endsumme insgesamt ergebnis
    gesamtergebnis suma totales soma totais totaux somme übertrag"""
# Rows of an ERP's export that are not goods.
NOT_GOODS = """tax taxitem taxgroup vat gst shipping shipitem freight discount subtotal header mainline description note
    section service payment markup endgroup iva impuesto envio portes flete descuento frete imposto desconto mwst ust
    steuer versand versandkosten fracht rabatt kopf tva taxe port remise taxable"""
WITH_CHARGES = "sales not and handling charge charges cost costs fee fees item gastos de frais standard rate"
